package dev.feedgate.auth;

import dev.feedgate.observe.Shedding;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/**
 * Lets a few tasks run at a time, in the order of their arrival, each on the context that it came from. A waiting
 * reader has at most one task here, and a task that has waited too long gets a 503, which bounds the queue.
 */
final class TaskQueue {
    private static final long MAX_WAIT_NANOS = TimeUnit.SECONDS.toNanos(10);

    private record Waiting(Context context, Promise<Void> turn, long since) {}

    private final Vertx vertx;
    private final Shedding shedding;
    private final Queue<Waiting> queue = new ArrayDeque<>();
    private int free;

    TaskQueue(Vertx vertx, int atOnce, Shedding shedding) {
        this.vertx = vertx;
        this.free = atOnce;
        this.shedding = shedding;
    }

    <T> Future<T> run(Supplier<Future<T>> task) {
        Promise<Void> turn = Promise.promise();
        Future<T> result = turn.future().compose(entered -> task.get());
        enter(new Waiting(vertx.getOrCreateContext(), turn, System.nanoTime()));
        return result.andThen(outcome -> {
            if (turn.future().succeeded()) {
                leave();
            }
        });
    }

    private synchronized void enter(Waiting waiting) {
        queue.add(waiting);
        admit();
    }

    private synchronized void leave() {
        free++;
        admit();
    }

    private void admit() {
        while (free > 0 && !queue.isEmpty()) {
            Waiting next = queue.remove();
            if (System.nanoTime() - next.since() > MAX_WAIT_NANOS) {
                next.context().runOnContext(there -> next.turn().fail(shedding.refuse()));
            } else {
                free--;
                next.context().runOnContext(there -> next.turn().complete());
            }
        }
    }
}
