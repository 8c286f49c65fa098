package dev.feedgate.http.exchange;

import dev.feedgate.feed.Refusal;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpVersion;
import java.time.Duration;
import java.util.function.Supplier;

/** Reads the body of a request, within bounds on its size, on its time, and on the memory of all uploads together. */
public final class Upload {
    /** Looks at a body while it arrives, so that it can be refused early. */
    public interface Watcher {
        /** @param before how much of {@code received} was there at the previous call */
        void grew(int before, Buffer received);
    }

    /** The memory that uploads share. In both methods, {@code held} is what the upload has taken so far. */
    interface Memory {
        /** Takes more bytes for an upload, or throws a 503. */
        void grow(Upload upload, long held, long more);

        void release(Upload upload, long held);
    }

    /** Refuses the upload that no longer fits, and leaves the others alone. */
    private record FirstComeMemory(Capacity capacity) implements Memory {
        @Override
        public void grow(Upload upload, long held, long more) {
            if (!capacity.tryGrow(held, more)) {
                throw capacity.refuse();
            }
        }

        @Override
        public void release(Upload upload, long held) {
            capacity.give(held);
        }
    }

    private final Exchange exchange;
    private final Memory memory;
    private final Duration timeout;
    private final int maxBytes;
    private final Supplier<Refusal> tooLarge;
    private final Promise<byte[]> whole = Promise.promise();
    private Buffer received = Buffer.buffer(0);
    private long held;

    public Upload(Exchange exchange, Capacity memory, Duration timeout, int maxBytes, Supplier<Refusal> tooLarge) {
        this(exchange, new FirstComeMemory(memory), timeout, maxBytes, tooLarge);
    }

    Upload(Exchange exchange, Memory memory, Duration timeout, int maxBytes, Supplier<Refusal> tooLarge) {
        this.exchange = exchange;
        this.memory = memory;
        this.timeout = timeout;
        this.maxBytes = maxBytes;
        this.tooLarge = tooLarge;
    }

    /**
     * Takes the memory for the announced length at once, so that a body is refused before it is sent. This is only for
     * callers who have authenticated, since anyone can announce a body and never send it.
     */
    public Upload reserve() {
        int announced = announcedLength();
        hold(announced);
        received = Buffer.buffer(announced);
        return this;
    }

    /** The memory stays accounted for until {@link #release}. */
    public Future<byte[]> read(Watcher watcher) {
        HttpServerRequest request = exchange.request();
        int announced = announcedLength();
        Vertx vertx = exchange.context().owner();
        long timer = vertx.setTimer(
                timeout.toMillis(),
                late -> whole.tryFail(new Refusal(
                        408, "the body did not arrive within " + timeout.toMillis() + " ms; send it again")));
        exchange.whenDone(this::brokenOff);
        request.handler(chunk -> receive(chunk, announced, watcher))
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

    public void release() {
        if (held > 0) {
            memory.release(this, held);
            held = 0;
        }
    }

    /** Fails the upload, unless its body has arrived by then. Unlike the other methods, any thread may call this one. */
    void abort(Supplier<Refusal> reason) {
        exchange.context().runOnContext(there -> {
            if (!whole.future().isComplete()) {
                whole.fail(reason.get());
            }
        });
    }

    private void receive(Buffer chunk, int announced, Watcher watcher) {
        if (whole.future().isComplete()) {
            return;
        }
        int before = received.length();
        try {
            if (before + chunk.length() > maxBytes) {
                throw tooLarge.get();
            }
            // An HTTP/1 body that comes in one piece is handled at once, and so needs no share of the memory. In
            // HTTP/2 even a whole body waits for the signal that ends it, which may never come.
            if (chunk.length() != announced || exchange.isMultiplexed()) {
                hold(before + chunk.length());
            }
            received.appendBuffer(chunk);
            watcher.grew(before, received);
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
            memory.grow(this, held, bytes - held);
            held = bytes;
        }
    }

    /** Returns {@code Content-Length}, or zero if it is absent. Throws if it is malformed or over the limit. */
    private int announcedLength() {
        String header = exchange.request().getHeader(HttpHeaders.CONTENT_LENGTH);
        long length;
        try {
            length = header == null ? 0 : Math.max(0, Long.parseLong(header.strip()));
        } catch (NumberFormatException e) {
            throw Refusal.invalid("Content-Length must be a number");
        }
        if (length > maxBytes) {
            throw tooLarge.get();
        }
        return (int) length;
    }
}
