/** A client of a feed, on the Vert.x Web Client. {@link dev.feedgate.client.FeedClient} is the way in. */
@NullMarked
package dev.feedgate.client;

import org.jspecify.annotations.NullMarked;
