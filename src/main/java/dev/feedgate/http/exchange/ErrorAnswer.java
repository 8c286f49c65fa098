package dev.feedgate.http.exchange;

import static java.util.Objects.requireNonNullElse;

import dev.feedgate.feed.Refusal;
import dev.feedgate.format.Notices;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerRequest;

/** The one place where a failure becomes a status, with the headers and the body that go with it. */
final class ErrorAnswer {
    private ErrorAnswer() {}

    static void send(Exchange exchange, Throwable failure) {
        Refusal refusal = failure instanceof Refusal known
                ? known
                : new Refusal(500, "the gateway failed; quote the request id " + exchange.id());
        int status = refusal.status();
        MultiMap headers = exchange.response().headers();
        headers.remove(Headers.ETAG)
                .remove(Headers.LINK)
                .remove(HttpHeaders.CONTENT_ENCODING)
                .set(Headers.CACHE_CONTROL, "no-store");
        if (status == 401) {
            headers.set("WWW-Authenticate", "Bearer realm=\"feedgate\"");
        } else if ((status == 429 || status == 503) && !headers.contains(Headers.RETRY_AFTER)) {
            headers.set(Headers.RETRY_AFTER, "1");
        }
        HttpServerRequest request = exchange.request();
        if (status == 413
                || status == 408
                || (!request.isEnded() && request.headers().contains(HttpHeaders.EXPECT))) {
            exchange.askToClose();
        }
        MediaType type = requireNonNullElse(exchange.accept().best(MediaType.DOCUMENTS), MediaType.ATOM);
        exchange.send(status, type, Notices.error(type.format(), status, refusal.getMessage()));
    }
}
