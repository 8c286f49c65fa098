/**
 * One request and its answer: content negotiation, the caller, error answers and the request log. Start at
 * {@link dev.feedgate.http.exchange.Exchange}.
 */
@NullMarked
package dev.feedgate.http.exchange;

import org.jspecify.annotations.NullMarked;
