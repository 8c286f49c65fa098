package dev.feedgate.remote;

import com.fasterxml.jackson.databind.JsonNode;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClientResponse;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An answer that holds a list of any length. It is received only as fast as its items are asked for. */
public final class JsonItems {
    private static final int ENOUGH_ITEMS = 500;
    private static final int ENOUGH_BYTES = 1 << 20;

    private final Vertx vertx;
    private final HttpClientResponse response;
    private final JsonItemParser parser;
    private final Duration timeout;
    private final List<JsonNode> ready = new ArrayList<>();
    private long readyBytes;
    private @Nullable Promise<Void> waiting;
    private @Nullable RemoteFailure failure;
    private boolean ended;

    JsonItems(Vertx vertx, HttpClientResponse response, @Nullable String field, Duration timeout) {
        this.vertx = vertx;
        this.response = response;
        this.parser = new JsonItemParser(field, ready::add);
        this.timeout = timeout;
        response.exceptionHandler(cause -> fail("its answer broke off"));
        if (status() == 200) {
            response.handler(this::received).endHandler(end -> end());
        } else {
            close();
        }
    }

    /** Only an answer with 200 has items. */
    public int status() {
        return response.statusCode();
    }

    /**
     * The next few hundred items; none at the end. One that is too large to hold is a missing node. Fails with a
     * {@link RemoteFailure} rather than end early.
     */
    public Future<List<JsonNode>> next() {
        Future<Void> filled = Future.succeededFuture();
        if (failure == null && !ended && !hasEnough()) {
            waiting = Promise.promise();
            long timer = vertx.setTimer(timeout.toMillis(), late -> fail("its answer has stalled"));
            filled = waiting.future().andThen(woken -> vertx.cancelTimer(timer));
            response.resume();
        }
        return filled.compose(woken -> {
            if (failure != null) {
                return Future.failedFuture(failure);
            }
            List<JsonNode> items = List.copyOf(ready);
            ready.clear();
            readyBytes = 0;
            return Future.succeededFuture(items);
        });
    }

    /** Drops the rest of the answer. */
    public void close() {
        fail("its answer is no longer wanted");
    }

    private void received(Buffer chunk) {
        if (failure != null) {
            return;
        }
        try {
            parser.feed(chunk.getBytes());
        } catch (IOException malformed) {
            fail("its answer is not JSON");
            return;
        }
        readyBytes += chunk.length();
        if (hasEnough()) {
            response.pause();
            wake();
        }
    }

    private void end() {
        if (parser.isComplete()) {
            ended = true;
            wake();
        } else {
            fail("its answer is not the whole list that was asked for");
        }
    }

    private boolean hasEnough() {
        return ready.size() >= ENOUGH_ITEMS || (readyBytes >= ENOUGH_BYTES && !ready.isEmpty());
    }

    private void fail(String cause) {
        if (failure == null && !ended) {
            failure = new RemoteFailure(cause);
            response.request().reset();
            wake();
        }
    }

    private void wake() {
        Promise<Void> caller = waiting;
        waiting = null;
        if (caller != null) {
            caller.complete();
        }
    }
}
