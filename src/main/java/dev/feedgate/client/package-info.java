/**
 * The client library, built on the Vert.x Web Client. Start at {@link dev.feedgate.client.FeedClient}. This package may
 * use only the dependencies that pom.xml does not mark as optional, because its users get no others.
 */
@NullMarked
package dev.feedgate.client;

import org.jspecify.annotations.NullMarked;
