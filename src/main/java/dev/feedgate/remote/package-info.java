/**
 * Bounded HTTP calls to identity servers. Start at {@link dev.feedgate.remote.JsonClient}.
 */
@NullMarked
package dev.feedgate.remote;

import org.jspecify.annotations.NullMarked;
