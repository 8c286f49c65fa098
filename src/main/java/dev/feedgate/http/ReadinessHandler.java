package dev.feedgate.http;

import dev.feedgate.format.Body;
import dev.feedgate.http.exchange.Exchange;
import dev.feedgate.http.exchange.Headers;
import dev.feedgate.http.exchange.MediaType;
import dev.feedgate.http.exchange.Readiness;

/** The admin port's {@code /readyz}, for balancers that can probe only the port that they send traffic to. */
record ReadinessHandler(Readiness readiness) {
    private static final MediaType TEXT = MediaType.ofFile("text/plain");

    void handle(Exchange exchange) {
        boolean ready = readiness.isReady();
        exchange.response().putHeader(Headers.CACHE_CONTROL, "no-store");
        if (!ready) {
            exchange.response().putHeader(Headers.RETRY_AFTER, "1");
        }
        exchange.send(ready ? 200 : 503, TEXT, Body.of(readiness.describe(ready)));
    }
}
