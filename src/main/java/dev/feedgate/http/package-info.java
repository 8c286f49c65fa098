/** The HTTP side of the gateway: routing, access, the page cache, waiting readers, publishing and the admin port. */
@NullMarked
package dev.feedgate.http;

import org.jspecify.annotations.NullMarked;
