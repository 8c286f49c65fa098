package dev.feedgate.source;

import com.fasterxml.jackson.databind.JsonNode;
import dev.feedgate.remote.JsonItems;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.util.Iterator;
import java.util.function.Function;
import java.util.function.Supplier;

/** Runs asynchronous steps one after another, up to the first that fails. Neither stack nor heap grows with their number. */
public final class Loops {
    private Loops() {}

    /** Repeats the step until it gives true. */
    public static Future<Void> until(Supplier<Future<Boolean>> step) {
        Promise<Void> finished = Promise.promise();
        repeat(step, finished);
        return finished.future();
    }

    public static <T> Future<Void> each(Iterator<T> items, Function<T, Future<Void>> step) {
        return until(() -> items.hasNext() ? step.apply(items.next()).map(false) : Future.succeededFuture(true));
    }

    /** Closes the items afterwards. */
    public static Future<Void> each(JsonItems items, Function<JsonNode, Future<Void>> step) {
        return until(() ->
                        items.next().compose(some -> each(some.iterator(), step).map(some.isEmpty())))
                .andThen(finished -> items.close());
    }

    private static void repeat(Supplier<Future<Boolean>> step, Promise<Void> finished) {
        Future<Boolean> last;
        do {
            last = Future.succeededFuture().compose(begun -> step.get());
        } while (last.succeeded() && !last.result());
        last.onComplete(
                end -> {
                    if (end) {
                        finished.complete();
                    } else {
                        repeat(step, finished);
                    }
                },
                finished::fail);
    }
}
