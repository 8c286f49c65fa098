package dev.feedgate.http.publish;

import dev.feedgate.feed.Refusal;
import dev.feedgate.format.Submission;
import dev.feedgate.http.exchange.Capacity;
import dev.feedgate.http.exchange.Exchange;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpVersion;
import java.time.Duration;

/** Reads the body of a publish, within bounds on its size, on its time, and on the memory of all uploads together. */
final class Upload {
    private final Exchange exchange;
    private final ContentType contentType;
    private final Capacity memory;
    private final Duration timeout;
    private final Promise<byte[]> whole = Promise.promise();
    private Buffer received = Buffer.buffer(0);
    private long held;

    Upload(Exchange exchange, ContentType contentType, Capacity memory, Duration timeout) {
        this.memory = memory;
        this.timeout = timeout;
        this.exchange = exchange;
        this.contentType = contentType;
    }

    /** The memory stays accounted for until {@link #release}. */
    Future<byte[]> read() {
        HttpServerRequest request = exchange.request();
        long announced = announcedLength(request);
        if (announced > Submission.MAX_BATCH_BYTES) {
            throw Submission.batchTooLarge();
        }
        hold(announced);
        received = Buffer.buffer((int) announced);

        Vertx vertx = exchange.context().owner();

        long timer = vertx.setTimer(
                timeout.toMillis(),
                late -> whole.tryFail(new Refusal(
                        408, "the body did not arrive within " + timeout.toMillis() + " ms; send it again")));
        exchange.whenDone(this::brokenOff);
        request.handler(this::receive)
                .exceptionHandler(broken -> brokenOff())
                .endHandler(ended -> whole.tryComplete(received.getBytes()))
                .resume();
        if (request.version() != HttpVersion.HTTP_1_0
                && request.headers().contains(HttpHeaders.EXPECT, HttpHeaders.CONTINUE, true)) {
            exchange.response().writeContinue();
        }
        return whole.future().andThen(outcome -> {
            vertx.cancelTimer(timer);
            received = Buffer.buffer(0);
        });
    }

    void release() {
        memory.give(held);
        held = 0;
    }

    private void receive(Buffer chunk) {
        if (whole.future().isComplete()) {
            return;
        }
        int before = received.length();
        try {
            if (before + chunk.length() > Submission.MAX_BATCH_BYTES) {
                throw Submission.batchTooLarge();
            }
            hold(before + chunk.length());
            received.appendBuffer(chunk);
            if (before <= Submission.MAX_ENTRY_BYTES
                    && received.length() > Submission.MAX_ENTRY_BYTES
                    && Submission.beginsAnEntry(
                            received.getBytes(), contentType.type().format(), contentType.charset())) {
                throw Submission.entryTooLarge();
            }
        } catch (RuntimeException refusal) {
            whole.fail(refusal);
        }
    }

    private void brokenOff() {
        if (!whole.future().isComplete()) {
            whole.fail(Refusal.invalid("the body broke off, or its chunks are malformed"));
        }
    }

    private void hold(long bytes) {
        if (bytes > held) {
            if (!memory.tryGrow(held, bytes - held)) {
                throw memory.refuse();
            }
            held = bytes;
        }
    }

    private static long announcedLength(HttpServerRequest request) {
        String length = request.getHeader(HttpHeaders.CONTENT_LENGTH);
        try {
            return length == null ? 0 : Math.max(0, Long.parseLong(length.strip()));
        } catch (NumberFormatException e) {
            throw Refusal.invalid("Content-Length must be a number");
        }
    }
}
