package dev.feedgate.http;

import io.vertx.core.Future;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerResponse;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Sends a page or an entry: with its validators, as a 304 if the reader has it, and compressed if they ask. */
final class PageAnswer {
    /** A socket's buffer takes this much at once, so it is never held for a slow reader. */
    private static final int SMALL_BYTES = 64 << 10;

    private static final int SMALL_MULTIPLEXED_BYTES = 16 << 10;

    private static final int RETRY_MILLIS = 50;
    private static final int RETRIES = 60;

    private final Exchange exchange;
    private final MediaType type;
    private final Supplier<Future<Rendered>> read;
    private boolean holdsMemory;

    /** @param read reads the page, perhaps a second time */
    PageAnswer(Exchange exchange, MediaType type, Supplier<Future<Rendered>> read) {
        this.exchange = exchange;
        this.type = type;
        this.read = read;
    }

    void readAndSend() {
        exchange.then(read.get(), this::send);
    }

    void send(Rendered page) {
        boolean unchanged = matches(exchange.list(HttpHeaders.IF_NONE_MATCH), page.etag);
        int bytes = page.body.length();
        if (!unchanged
                && bytes > (exchange.isMultiplexed() ? SMALL_MULTIPLEXED_BYTES : SMALL_BYTES)
                && !holdsMemory
                && !hold(bytes)) {
            awaitMemory(bytes, RETRIES);
            return;
        }
        HttpServerResponse response = exchange.response();
        response.putHeader(Headers.ETAG, page.etag)
                .putHeader(Headers.CACHE_CONTROL, Headers.PRIVATE)
                .putHeader(Headers.VARY, Headers.VARIES_BY);
        if (!page.linkHeader.isEmpty()) {
            response.putHeader(Headers.LINK, page.linkHeader);
        }
        if (unchanged) {
            exchange.prepare(304);
            exchange.end();
        } else if (Accept.parse(exchange.list(Headers.ACCEPT_ENCODING)).allowsGzip()) {
            response.putHeader(HttpHeaders.CONTENT_ENCODING, "gzip");
            exchange.then(page.gzipped(exchange.context, exchange.pod.workers), body -> exchange.send(200, type, body));
        } else {
            exchange.send(200, type, page.body);
        }
    }

    /** The page is let go meanwhile, and read again once there is room for it. */
    private void awaitMemory(int bytes, int retries) {
        if (retries == 0) {
            throw exchange.pod.sendMemory.refuse();
        }
        exchange.then(exchange.context.owner().timer(RETRY_MILLIS), later -> {
            if (hold(bytes)) {
                readAndSend();
            } else {
                awaitMemory(bytes, retries - 1);
            }
        });
    }

    private boolean hold(int bytes) {
        if (!exchange.pod.sendMemory.tryTake(bytes)) {
            return false;
        }
        holdsMemory = true;
        exchange.whenDone(() -> exchange.pod.sendMemory.give(bytes));
        return true;
    }

    /** The comparison is weak, so a tag matches with or without its W/. */
    private static boolean matches(@Nullable String ifNoneMatch, CharSequence etag) {
        return ifNoneMatch != null
                && (ifNoneMatch.strip().equals("*") || ifNoneMatch.contains(etag.subSequence(2, etag.length())));
    }
}
