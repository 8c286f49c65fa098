/**
 * Bounded HTTP calls to identity servers. Start at {@link dev.feedgate.remote.JsonClient}. The rules that all calls
 * share are in {@code HttpCalls}.
 */
@NullMarked
package dev.feedgate.remote;

import org.jspecify.annotations.NullMarked;
