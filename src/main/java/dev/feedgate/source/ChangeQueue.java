package dev.feedgate.source;

import dev.feedgate.source.ChangeStore.Item;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Stores changes in the order in which they are added, one batch at a time. Its callers bound it, by waiting for their
 * changes to be stored before they add many more.
 *
 * <p>The first failure closes the queue. A later change must not overtake the lost ones, since whether a user who is
 * enabled gets an UNSUSPEND depends on what was stored before.
 */
final class ChangeQueue {
    static final int BATCH_SIZE = 500;

    private record Batch(List<Item> items, Promise<Void> stored) {}

    private final Vertx vertx;
    private final ChangeStore store;
    private final Deque<Batch> waiting = new ArrayDeque<>();
    private Future<Void> lastBatch = Future.succeededFuture();
    private boolean storing;
    private @Nullable Throwable failure;

    ChangeQueue(Vertx vertx, ChangeStore store) {
        this.vertx = vertx;
        this.store = store;
    }

    /** Completes when the change is stored. */
    Future<Void> add(Item item) {
        if (failure != null) {
            return Future.failedFuture(failure);
        }
        if (waiting.isEmpty() || waiting.getLast().items().size() == BATCH_SIZE) {
            waiting.add(new Batch(new ArrayList<>(), Promise.promise()));
            lastBatch = waiting.getLast().stored().future();
        }
        waiting.getLast().items().add(item);
        if (!storing) {
            storing = true;
            // The changes that the caller is about to add join this batch.
            vertx.runOnContext(later -> storeNext());
        }
        return lastBatch;
    }

    /** Completes when all changes that were added so far are stored. */
    Future<Void> flushed() {
        return failure == null ? lastBatch : Future.failedFuture(failure);
    }

    boolean isClosed() {
        return failure != null;
    }

    /** Fails the changes that are still waiting, and all later ones. */
    void close(Throwable cause) {
        if (failure == null) {
            failure = cause;
            while (!waiting.isEmpty()) {
                waiting.remove().stored().fail(cause);
            }
        }
    }

    private void storeNext() {
        Batch batch = waiting.poll();
        if (batch == null) {
            storing = false;
            return;
        }
        Future.succeededFuture(batch.items()).compose(store::append).onComplete(outcome -> {
            if (outcome.failed()) {
                close(outcome.cause());
            }
            batch.stored().handle(outcome);
            storeNext();
        });
    }
}
