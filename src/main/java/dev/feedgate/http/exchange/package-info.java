/**
 * One request and its answer: negotiation, the caller, failure to status, and the request log. Start at {@link
 * dev.feedgate.http.exchange.Exchange}.
 */
@NullMarked
package dev.feedgate.http.exchange;

import org.jspecify.annotations.NullMarked;
