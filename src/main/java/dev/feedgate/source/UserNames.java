package dev.feedgate.source;

import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import java.util.HashMap;
import java.util.Iterator;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** Looks up users' names, as far as that is quick: a revocation does not wait long for a name. */
final class UserNames {
    private static final int AT_ONCE = 4;
    private static final long TIMEOUT_MILLIS = 2500;
    private static final long PAUSE_NANOS = TimeUnit.SECONDS.toNanos(10);

    private final Vertx vertx;
    private final Source source;
    private long pausedUntil = System.nanoTime();

    UserNames(Vertx vertx, Source source) {
        this.vertx = vertx;
        this.source = source;
    }

    /** Never fails. After a look-up has, the next few seconds go without names. */
    Future<Map<String, String>> of(Set<String> users) {
        Map<String, String> names = new HashMap<>();
        Iterator<String> remaining = users.iterator();
        return Future.join(Stream.generate(() -> Loops.each(remaining, user -> lookUp(user, names)))
                        .limit(AT_ONCE)
                        .toList())
                .transform(outcome -> Future.succeededFuture(names));
    }

    private Future<Void> lookUp(String user, Map<String, String> names) {
        if (System.nanoTime() - pausedUntil < 0) {
            return Future.succeededFuture();
        }
        // A future's own time-out may fire on another thread.
        Promise<Optional<String>> answer = Promise.promise();
        long timer = vertx.setTimer(TIMEOUT_MILLIS, late -> answer.tryFail("no answer in time"));
        source.userName(user).onComplete(answer::tryComplete, answer::tryFail);
        return answer.future()
                .andThen(answered -> vertx.cancelTimer(timer))
                .onSuccess(found -> found.ifPresent(name -> names.put(user, name)))
                .onFailure(cause -> pausedUntil = System.nanoTime() + PAUSE_NANOS)
                .mapEmpty();
    }
}
