package dev.feedgate.remote;

import com.fasterxml.jackson.databind.JsonNode;
import dev.feedgate.config.BoundedJson;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClientResponse;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An answer that holds a list of any length. The answer is received only as fast as its items are asked for. */
public final class JsonItems {
    private static final int ENOUGH_ITEMS = 500;
    private static final int ENOUGH_HEAP_BYTES = 2 << 20;

    private final Vertx vertx;
    private final HttpClientResponse response;
    private final JsonItemParser parser;
    private final Duration timeout;
    private final List<JsonNode> ready = new ArrayList<>();

    /** The part of the parser's weight that belongs to items which the caller has taken. */
    private long takenWeight;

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
     * Gives the next few hundred items, or none at the end of the list. An item that is too large to hold comes as an
     * object with none of its fields. A list that breaks off fails with a {@link RemoteFailure}, so it is never mistaken
     * for a shorter list.
     */
    public Future<List<JsonNode>> next() {
        Future<Void> filled = Future.succeededFuture();
        if (failure == null && !ended && !hasEnough()) {
            waiting = Promise.promise();
            long timer = vertx.setTimer(timeout.toMillis(), late -> stopWaiting());
            filled = waiting.future().andThen(woken -> vertx.cancelTimer(timer));
            response.resume();
        }
        return filled.compose(woken -> {
            if (failure != null) {
                return Future.failedFuture(failure);
            }
            List<JsonNode> items = List.copyOf(ready);
            ready.clear();
            takenWeight = parser.weight();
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
        } catch (BoundedJson.Unreadable malformed) {
            fail(JsonClient.unusable(response, malformed.getMessage()));
            return;
        }
        if (hasEnough()) {
            response.pause();
            wake();
        }
    }

    /** A list that is slow but still arriving is no failure: the caller gets the items that are there. */
    private void stopWaiting() {
        if (ready.isEmpty()) {
            fail("its answer has stalled");
        } else {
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
        return ready.size() >= ENOUGH_ITEMS || parser.weight() - takenWeight >= ENOUGH_HEAP_BYTES;
    }

    private void fail(String cause) {
        fail(new RemoteFailure(cause));
    }

    private void fail(RemoteFailure cause) {
        if (failure == null && !ended) {
            failure = cause;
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
