/** Takes entries from publishers. Start at {@link dev.feedgate.http.publish.PublishHandler}. */
@NullMarked
package dev.feedgate.http.publish;

import org.jspecify.annotations.NullMarked;
