package dev.feedgate.auth;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.streams.WriteStream;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Collects an answer, and fails it past 1 MiB. The Web Client's own codecs take any size. */
final class BoundedBody implements WriteStream<Buffer> {
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final int MAX_BYTES = 1 << 20;

    private final Buffer bytes = Buffer.buffer();

    /** Missing if the answer is not JSON. */
    JsonNode json() {
        try {
            return JSON.readTree(bytes.getBytes());
        } catch (IOException notJson) {
            return MissingNode.getInstance();
        }
    }

    @Override
    public Future<Void> write(Buffer data) {
        if (bytes.length() + data.length() > MAX_BYTES) {
            return Future.failedFuture("its answer is larger than 1 MiB");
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
    public WriteStream<Buffer> setWriteQueueMaxSize(int maxSize) {
        return this;
    }

    @Override
    public WriteStream<Buffer> drainHandler(@Nullable Handler<Void> handler) {
        return this;
    }

    @Override
    public WriteStream<Buffer> exceptionHandler(@Nullable Handler<Throwable> handler) {
        return this;
    }
}
