package dev.feedgate.source;

import dev.feedgate.source.ChangeStore.Item;
import dev.feedgate.source.SourceEvent.LookUp;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Holds back each change that lacks its user's name while the name is looked up, and passes all others straight on.
 *
 * <p>A name is never worth a late revocation, so every wait is limited, and the entry then has the id in place of the
 * name. The changes of one user stay in order, since they are always released together. A later change that brings
 * the name along releases them at once, and so does not wait either.
 */
final class UserNames {
    private static final Duration REVOCATION_WAITS = Duration.ofMillis(2500);
    private static final Duration OTHERS_WAIT = Duration.ofSeconds(30);

    /** After a look-up has failed, changes go without names for this long, which spares a failing server. */
    private static final Duration PAUSE = Duration.ofSeconds(10);

    private static final int MAX_HELD = 10_000;

    private record Held(Item item, Promise<Void> stored, long timer) {}

    private final Vertx vertx;
    private final Source source;
    private final ChangeQueue queue;
    private final Map<String, List<Held>> heldByUser = new HashMap<>();

    /**
     * The users whose names have not been asked for yet. A user is urgent, and goes first, if a revocation waits for
     * the name.
     */
    private final Set<String> urgent = new LinkedHashSet<>();

    private final Set<String> unhurried = new LinkedHashSet<>();
    private int heldCount;
    private int running;
    private long pausedUntil = System.nanoTime();

    UserNames(Vertx vertx, Source source, ChangeQueue queue) {
        this.vertx = vertx;
        this.source = source;
        this.queue = queue;
    }

    /** Completes when the change is stored. */
    Future<Void> add(Item item) {
        Change change = item.change();
        if (!change.kind().namesUser()) {
            return queue.add(item);
        }
        if (change.userName() != null || heldCount >= MAX_HELD || isPaused() || queue.isClosed()) {
            release(change.id(), change.userName());
            return queue.add(item);
        }
        return hold(item, change.id(), change.kind().canRevoke());
    }

    /** Passes on all changes that are held, without names. */
    void releaseAll() {
        List.copyOf(heldByUser.keySet()).forEach(user -> release(user, null));
    }

    private Future<Void> hold(Item item, String user, boolean revokes) {
        long timer = vertx.setTimer((revokes ? REVOCATION_WAITS : OTHERS_WAIT).toMillis(), late -> release(user, null));
        Held held = new Held(item, Promise.promise(), timer);
        boolean needsAsking = !heldByUser.containsKey(user) || (revokes && unhurried.remove(user));
        heldByUser.computeIfAbsent(user, first -> new ArrayList<>()).add(held);
        heldCount++;
        if (needsAsking) {
            (revokes ? urgent : unhurried).add(user);
            askNext();
        }
        return held.stored().future();
    }

    private void askNext() {
        Set<String> users = urgent.isEmpty() ? unhurried : urgent;
        if (running == LookUp.AT_ONCE || users.isEmpty()) {
            return;
        }
        String user = users.iterator().next();
        users.remove(user);
        running++;
        Future.succeededFuture(user).compose(source::userName).onComplete(answer -> {
            running--;
            if (answer.succeeded()) {
                release(user, answer.result().orElse(null));
                askNext();
            } else {
                pausedUntil = System.nanoTime() + PAUSE.toNanos();
                release(user, null);
                List.copyOf(urgent).forEach(other -> release(other, null));
                List.copyOf(unhurried).forEach(other -> release(other, null));
            }
        });
    }

    private void release(String user, @Nullable String name) {
        List<Held> released = heldByUser.remove(user);
        if (released == null) {
            return;
        }
        urgent.remove(user);
        unhurried.remove(user);
        heldCount -= released.size();
        for (Held held : released) {
            vertx.cancelTimer(held.timer());
            queue.add(held.item().with(held.item().change().named(name))).onComplete(held.stored());
        }
    }

    private boolean isPaused() {
        return System.nanoTime() - pausedUntil < 0;
    }
}
