package dev.feedgate.client;

import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.streams.WriteStream;
import org.jspecify.annotations.Nullable;

/** Gathers the body of an answer, up to a size that no page reaches. */
final class BoundedBody implements WriteStream<Buffer> {
    private static final int MAX_MEBIBYTES = 64;

    private final Buffer bytes = Buffer.buffer();

    byte[] bytes() {
        return bytes.getBytes();
    }

    @Override
    public Future<Void> write(Buffer data) {
        if (bytes.length() + data.length() > MAX_MEBIBYTES << 20) {
            return Future.failedFuture(new FeedException(
                    FeedException.Kind.REFUSED,
                    0,
                    "the answer is over " + MAX_MEBIBYTES + " MiB, so it is no page of a feed",
                    ""));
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
