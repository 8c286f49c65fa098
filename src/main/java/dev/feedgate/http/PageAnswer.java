package dev.feedgate.http;

import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerResponse;
import org.jspecify.annotations.Nullable;

/** Sends a page or an entry: with its validators, as a 304 if the reader has it, and compressed if they ask. */
final class PageAnswer {
    /** A socket's buffer takes this much at once, so it is never held for a slow reader. */
    private static final int SMALL_BYTES = 64 << 10;

    private PageAnswer() {}

    static void send(Exchange exchange, MediaType type, Rendered page) {
        HttpServerResponse response = exchange.response();
        response.putHeader(Headers.ETAG, page.etag)
                .putHeader(Headers.CACHE_CONTROL, Headers.PRIVATE)
                .putHeader(Headers.VARY, Headers.VARIES_BY);
        if (!page.linkHeader.isEmpty()) {
            response.putHeader(Headers.LINK, page.linkHeader);
        }
        if (matches(exchange.list(HttpHeaders.IF_NONE_MATCH), page.etag)) {
            exchange.prepare(304);
            exchange.end();
            return;
        }
        int bytes = page.body.length();
        if (bytes > SMALL_BYTES) {
            exchange.pod.sendMemory.take(bytes);
            exchange.whenDone(() -> exchange.pod.sendMemory.give(bytes));
        }
        if (Accept.parse(exchange.list(Headers.ACCEPT_ENCODING)).allowsGzip()) {
            response.putHeader(HttpHeaders.CONTENT_ENCODING, "gzip");
            exchange.then(page.gzipped(exchange.context, exchange.pod.workers), body -> exchange.send(200, type, body));
        } else {
            exchange.send(200, type, page.body);
        }
    }

    /** The comparison is weak, so a tag matches with or without its W/. */
    private static boolean matches(@Nullable String ifNoneMatch, CharSequence etag) {
        return ifNoneMatch != null
                && (ifNoneMatch.strip().equals("*") || ifNoneMatch.contains(etag.subSequence(2, etag.length())));
    }
}
