package dev.feedgate.http.read;

import dev.feedgate.http.exchange.Accept;
import dev.feedgate.http.exchange.Capacity;
import dev.feedgate.http.exchange.Exchange;
import dev.feedgate.http.exchange.Headers;
import dev.feedgate.http.exchange.MediaType;
import dev.feedgate.page.RenderedPage;
import io.vertx.core.Future;
import io.vertx.core.WorkerExecutor;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerResponse;
import java.util.function.Supplier;

/**
 * Sends a page or an entry with its ETag. The answer is a 304 if the client has the page, and is compressed on request.
 */
final class PageSender {
    /**
     * Answers up to this size need no send memory, because the socket's buffer takes them at once even for a slow
     * client.
     */
    private static final int SMALL_BYTES = 64 << 10;

    private static final int SMALL_MULTIPLEXED_BYTES = 16 << 10;

    private static final int RETRY_MILLIS = 50;
    private static final int RETRIES = 60;

    private final Capacity sendMemory;
    private final WorkerExecutor workers;

    PageSender(Capacity sendMemory, WorkerExecutor workers) {
        this.sendMemory = sendMemory;
        this.workers = workers;
    }

    /** @param read reads the page, and is called again if the page has to wait for send memory */
    void readAndSend(Exchange exchange, MediaType type, Supplier<Future<RenderedPage>> read) {
        exchange.then(read.get(), page -> send(exchange, type, page, read));
    }

    /** @param readAgain reads the page again after a wait for send memory, so that no page is held during that wait */
    void send(Exchange exchange, MediaType type, RenderedPage page, Supplier<Future<RenderedPage>> readAgain) {
        int bytes = page.body().length();
        if (bytes <= (exchange.isMultiplexed() ? SMALL_MULTIPLEXED_BYTES : SMALL_BYTES)
                || isUnchanged(exchange, page)
                || hold(exchange, bytes)) {
            answer(exchange, type, page);
        } else {
            awaitMemory(
                    exchange,
                    bytes,
                    RETRIES,
                    () -> exchange.then(readAgain.get(), again -> answer(exchange, type, again)));
        }
    }

    private void answer(Exchange exchange, MediaType type, RenderedPage page) {
        HttpServerResponse response = exchange.response();
        response.putHeader(Headers.ETAG, page.etag())
                .putHeader(Headers.CACHE_CONTROL, Headers.PRIVATE)
                .putHeader(Headers.VARY, Headers.VARIES_BY);
        if (!page.linkHeader().isEmpty()) {
            response.putHeader(Headers.LINK, page.linkHeader());
        }
        if (isUnchanged(exchange, page)) {
            exchange.prepare(304);
            exchange.end();
        } else if (Accept.parse(exchange.list(Headers.ACCEPT_ENCODING)).allowsGzip()) {
            response.putHeader(HttpHeaders.CONTENT_ENCODING, "gzip");
            exchange.then(page.gzipped(exchange.context(), workers), body -> exchange.send(200, type, body));
        } else {
            exchange.send(200, type, page.body());
        }
    }

    private void awaitMemory(Exchange exchange, int bytes, int retries, Runnable next) {
        if (retries == 0) {
            throw sendMemory.refuse();
        }
        exchange.then(exchange.context().owner().timer(RETRY_MILLIS), later -> {
            if (hold(exchange, bytes)) {
                next.run();
            } else {
                awaitMemory(exchange, bytes, retries - 1, next);
            }
        });
    }

    private boolean hold(Exchange exchange, int bytes) {
        if (!sendMemory.tryTake(bytes)) {
            return false;
        }
        exchange.whenDone(() -> sendMemory.give(bytes));
        return true;
    }

    /**
     * Whether {@code If-None-Match} names this page. The comparison is weak, so a tag matches with or without its W/.
     */
    private static boolean isUnchanged(Exchange exchange, RenderedPage page) {
        String ifNoneMatch = exchange.list(HttpHeaders.IF_NONE_MATCH);
        CharSequence etag = page.etag();
        return ifNoneMatch != null
                && (ifNoneMatch.strip().equals("*") || ifNoneMatch.contains(etag.subSequence(2, etag.length())));
    }
}
