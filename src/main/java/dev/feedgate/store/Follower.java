package dev.feedgate.store;

import static java.util.Objects.requireNonNull;

import dev.feedgate.store.postgres.ConnectionPool;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.vertx.core.AsyncResult;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.time.Duration;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps the {@link LogView} up to date by reading what is new in the log. It checks on a timer, which guarantees that no
 * entry is missed, and also after each hint that the log has grown, which makes it quick. One check runs at a time.
 *
 * <p>Each check also asks whether the entries that the pod saw last are still in their places. If they are not, as after
 * a restore, everything in memory describes another history, and the view is built again.
 */
final class Follower {
    private static final Logger LOG = LoggerFactory.getLogger(Follower.class);
    private static final int MAX_LISTED_TENANTS = 20_000;

    /**
     * What the pod keeps in memory of each history.
     *
     * @param revocations null if the pod judges no JWTs
     */
    record Memory(long recentBytes, @Nullable Supplier<Revocations> revocations) {}

    private final ConnectionPool pool;
    private final Duration timeout;
    private final LogView view;
    private final Memory memory;
    private final Consumer<LogChange> announce;
    private final Consumer<AsyncResult<?>> onOutcome;
    private final Counter resets;

    /** How far the log has been followed; null until a history has begun and its revocations are loaded. */
    private @Nullable EntryPosition followed;

    /** The furthest entry that any query or write of this pod has seen. */
    private EntryPosition furthest = EntryPosition.NONE;

    /** The revocations that the view publishes to the checks. */
    private @Nullable Revocations revocations;

    /** While a new history loads, the revocations that will replace {@link #revocations}. */
    private @Nullable Revocations loading;

    /** For callers of {@link #catchUp}: those who wait for the next check to begin, and those who wait for one to end. */
    private Promise<Void> beforeCheck = Promise.promise();

    private Promise<Void> duringCheck = Promise.promise();

    private volatile long behind;
    private boolean checking;
    private boolean checkAgain;

    /** @param onOutcome is told whether each check succeeded */
    Follower(
            ConnectionPool pool,
            Duration timeout,
            LogView view,
            Memory memory,
            MeterRegistry metrics,
            Consumer<LogChange> announce,
            Consumer<AsyncResult<?>> onOutcome) {
        this.pool = pool;
        this.timeout = timeout;
        this.view = view;
        this.memory = memory;
        this.announce = announce;
        this.onOutcome = onOutcome;
        this.resets = Counter.builder("feedgate.log.resets")
                .description("Times the log was not the one that the pod had followed")
                .register(metrics);
        Gauge.builder("feedgate.log.behind.entries", () -> behind)
                .description("Entries that the pod knows of and has not followed")
                .register(metrics);
    }

    void saw(EntryPosition entry) {
        if (entry.position() > furthest.position()) {
            furthest = entry;
            hint(entry.position());
        }
    }

    /** Makes this pod's own entries take effect at once. If no other pod wrote before them, that needs no query. */
    void wrote(EntryPosition previous, List<LogEntry> entries) {
        if (previous.equals(followed)) {
            follow(previous, entries, view.history().removedThrough());
        } else {
            entries.forEach(view.history()::record);
            addEarly(revocations, entries);
            addEarly(loading, entries);
        }
        saw(entries.get(entries.size() - 1).at());
    }

    private static void addEarly(@Nullable Revocations to, List<LogEntry> entries) {
        if (to != null) {
            entries.forEach(entry -> to.add(entry.at(), requireNonNull(entry.json())));
        }
    }

    /** Starts a check if a notification or a query shows that the log has grown beyond what the pod has followed. */
    void hint(long position) {
        if (followed != null && position > followed.position()) {
            checkAgain = true;
            check();
        }
    }

    /** Completes once the view has every entry that was committed before this call, on whichever pod. */
    Future<Void> catchUp() {
        Future<Void> caughtUp = beforeCheck.future();
        checkAgain = true;
        check();
        return caughtUp;
    }

    void check() {
        if (checking) {
            return;
        }
        duringCheck.future().onComplete(beforeCheck);
        beforeCheck = Promise.promise();
        checking = true;
        checkAgain = false;
        long askedAt = System.nanoTime();
        LogTail.read(pool, followed, furthest, memory.revocations() != null, timeout)
                .compose(tail -> learn(tail, askedAt))
                .onComplete(outcome -> {
                    onOutcome.accept(outcome);
                    if (outcome.failed()) {
                        finishCatchUp(outcome.cause());
                    }
                    checking = false;
                    if (checkAgain && outcome.succeeded()) {
                        check();
                    }
                });
    }

    private Future<Void> learn(LogTail tail, long askedAt) {
        if (!tail.confirmed()) {
            checkAgain = true;
            return ServerRun.confirm(pool, timeout);
        }
        if (followed == null) {
            return begin(tail);
        }
        if (!tail.sameHistory() || tail.removedThrough() < view.history().removedThrough()) {
            LOG.warn(
                    "The database is behind what this pod has seen, as after a restore or a failover: it had reached position {}"
                            + " and is now at {} with a different history. Dropping all cached pages and tokens",
                    Math.max(followed.position(), furthest.position()),
                    tail.head().position());
            return reset(tail);
        }
        if (tail.removedThrough() > followed.position()) {
            LOG.warn("Retention removed entries that this pod had not seen. Dropping all cached pages and tokens");
            return reset(tail);
        }
        follow(followed, tail.entries(), tail.removedThrough());
        if (revocations != null) {
            revocations.index().removeThrough(tail.removedThrough(), tail.tokenCutoff());
        }
        behind = Math.max(0, tail.head().position() - view.history().head());
        if (behind == 0) {
            view.confirm(askedAt);
            finishCatchUp(null);
        } else {
            checkAgain = true;
        }
        return Future.succeededFuture();
    }

    private void finishCatchUp(@Nullable Throwable failure) {
        Promise<Void> finished = duringCheck;
        duringCheck = Promise.promise();
        finished.complete(null, failure);
    }

    private void follow(EntryPosition from, List<LogEntry> read, long removedThrough) {
        // A check can bring back what this pod has meanwhile written itself.
        List<LogEntry> entries = read.stream()
                .filter(entry -> entry.position() > from.position())
                .toList();
        if (revocations != null) {
            for (LogEntry entry : entries) {
                revocations.follow(entry.at(), requireNonNull(entry.json()));
            }
        }
        EntryPosition reached =
                entries.isEmpty() ? from : entries.get(entries.size() - 1).at();
        History history = view.history();
        history.recent().add(entries, removedThrough);
        entries.forEach(history::record);
        history.advance(reached.position(), removedThrough);
        followed = reached;
        if (!entries.isEmpty()) {
            announce.accept(new LogChange.Grew(from.position(), tenantsOf(entries)));
        }
    }

    /** The tenants whose feeds show these entries, or null if there are too many to list. */
    private static @Nullable Set<String> tenantsOf(List<LogEntry> entries) {
        Set<String> tenants = new HashSet<>();
        for (LogEntry entry : entries) {
            tenants.addAll(entry.tenants().unpack());
            if (tenants.size() >= MAX_LISTED_TENANTS) {
                return null;
            }
        }
        return Collections.unmodifiableSet(tenants);
    }

    private Future<Void> reset(LogTail tail) {
        resets.increment();
        Future<Void> begun = begin(tail);
        announce.accept(new LogChange.Interrupted());
        return begun;
    }

    /** Starts a new history. Only the next check confirms the view, because it sees what changed during the load. */
    private Future<Void> begin(LogTail tail) {
        followed = null;
        furthest = tail.head();
        checkAgain = true;
        view.begin(new History(tail.head().position(), tail.removedThrough(), memory.recentBytes()));
        Revocations next =
                memory.revocations() == null ? null : memory.revocations().get();
        if (next == null) {
            followed = tail.head();
            return Future.succeededFuture();
        }
        loading = next;
        return next.load(tail).andThen(outcome -> {
            loading = null;
            if (outcome.succeeded()) {
                revocations = next;
                view.setRevocations(next.index());
                followed = tail.head();
            }
        });
    }
}
