/**
 * The library: a client of a feed, on the Vert.x Web Client. {@link dev.feedgate.client.FeedClient} is the way in. It
 * may use only the dependencies that pom.xml does not mark as optional.
 */
@NullMarked
package dev.feedgate.client;

import org.jspecify.annotations.NullMarked;
