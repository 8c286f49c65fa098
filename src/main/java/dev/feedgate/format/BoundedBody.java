package dev.feedgate.format;

import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.streams.WriteStream;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Collects an answer's body up to a maximum size. The Web Client's own codecs would accept a body of any size. */
public final class BoundedBody implements WriteStream<Buffer> {
    private final Buffer bytes = Buffer.buffer();
    private final int maxBytes;
    private final Supplier<Throwable> tooLarge;

    public BoundedBody(int maxBytes, Supplier<Throwable> tooLarge) {
        this.maxBytes = maxBytes;
        this.tooLarge = tooLarge;
    }

    public byte[] bytes() {
        return bytes.getBytes();
    }

    @Override
    public Future<Void> write(Buffer data) {
        if (bytes.length() + data.length() > maxBytes) {
            return Future.failedFuture(tooLarge.get());
        }
        bytes.appendBuffer(data);
        return Future.succeededFuture();
    }

    @Override
    public Future<Void> end() {
        return Future.succeededFuture();
    }

    @Override
    public boolean writeQueueFull() {
        return false;
    }

    @Override
    public WriteStream<Buffer> exceptionHandler(@Nullable Handler<Throwable> handler) {
        return this;
    }

    @Override
    public WriteStream<Buffer> setWriteQueueMaxSize(int maxSize) {
        return this;
    }

    @Override
    public WriteStream<Buffer> drainHandler(@Nullable Handler<Void> handler) {
        return this;
    }
}
