/** The two ports of a pod, and its static pages. Start at {@link dev.feedgate.http.Routes}, the public route table. */
@NullMarked
package dev.feedgate.http;

import org.jspecify.annotations.NullMarked;
