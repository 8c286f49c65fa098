package dev.feedgate.http.exchange;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.feedgate.feed.Refusal;
import dev.feedgate.format.Body;
import dev.feedgate.format.Notices;
import dev.feedgate.page.Links;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import org.jspecify.annotations.Nullable;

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
                .set(Headers.CACHE_CONTROL, Headers.NO_STORE);
        if (status == 401 && !headers.contains(Headers.WWW_AUTHENTICATE)) {
            headers.set(Headers.WWW_AUTHENTICATE, Headers.BEARER);
        } else if ((status == 429 || status == 503) && !headers.contains(Headers.RETRY_AFTER)) {
            headers.set(Headers.RETRY_AFTER, "1");
        }
        HttpServerRequest request = exchange.request();
        if (status == 413
                || status == 408
                || (!request.isEnded() && request.headers().contains(HttpHeaders.EXPECT))) {
            exchange.askToClose();
        }
        if ((status == 429 || status == 503) && isEventSource(exchange)) {
            sendAsStream(exchange, refusal);
            return;
        }
        String code = oauthCode(exchange.kind(), status);
        if (code != null) {
            ObjectNode error = JsonNodeFactory.instance.objectNode().put("error", code);
            exchange.send(status, MediaType.JSON, JsonBodies.of(error.put("error_description", refusal.getMessage())));
            return;
        }
        MediaType type = requireNonNullElse(exchange.accept().best(MediaType.DOCUMENTS), MediaType.ATOM);
        exchange.send(status, type, Notices.error(type.format(), status, refusal.getMessage()));
    }

    /**
     * Whether the request is an EventSource's read of a feed. The request is examined here because a refusal can come
     * before routing. The path must be a feed's, because a 200 from a check would let a request through its proxy.
     */
    private static boolean isEventSource(Exchange exchange) {
        RequestKind kind = exchange.kind();
        return (kind == RequestKind.FEED || kind == RequestKind.STREAM || kind == RequestKind.OTHER)
                && requireNonNullElse(exchange.request().path(), "").startsWith(Links.FEED_PATH)
                && (exchange.isHead() || exchange.request().method().equals(HttpMethod.GET))
                && exchange.accept().best(MediaType.FEEDS) == MediaType.EVENT_STREAM
                && Query.parse(exchange.request().query()).isFromEventSource();
    }

    /**
     * Sends a temporary refusal as a stream that ends at once. An EventSource gives up for good on any status but 200,
     * but reconnects when a stream ends.
     */
    private static void sendAsStream(Exchange exchange, Refusal refusal) {
        MultiMap headers = exchange.response().headers();
        long millis = 1000 * Long.parseLong(headers.get(Headers.RETRY_AFTER));
        headers.remove(Headers.RETRY_AFTER).set(Headers.VARY, Headers.VARIES_BY);
        String reason = refusal.getMessage().replace('\r', ' ').replace('\n', ' ');
        exchange.recordAs(refusal.status());
        exchange.send(200, MediaType.EVENT_STREAM, Body.of("retry: " + millis + "\n: " + reason + "\n\n"));
    }

    /**
     * Returns OAuth's error code for a refusal on a route that takes forms, or null if the usual error format applies.
     */
    private static @Nullable String oauthCode(RequestKind kind, int status) {
        if (status == 400
                && (kind == RequestKind.INTROSPECT || kind == RequestKind.EXPLAIN || kind == RequestKind.LOGOUT)) {
            return "invalid_request";
        }
        return status == 401 && kind == RequestKind.INTROSPECT ? "invalid_client" : null;
    }
}
