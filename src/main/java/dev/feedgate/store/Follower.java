package dev.feedgate.store;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.feedgate.feed.Names;
import dev.feedgate.store.postgres.ConnectionPool;
import dev.feedgate.store.postgres.SqlErrors;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.vertx.core.AsyncResult;
import io.vertx.core.Future;
import io.vertx.sqlclient.Row;
import io.vertx.sqlclient.RowSet;
import io.vertx.sqlclient.Tuple;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps the {@link LogView} up to date by reading what is new in the log: on a timer, which is the guarantee, and
 * after each hint. One check is in flight at a time.
 */
final class Follower {
    private static final Logger LOG = LoggerFactory.getLogger(Follower.class);
    private static final int BATCH = 500;
    private static final int MAX_LISTED_TENANTS = 20_000;

    /** The first row describes the head, and says whether the two entries are still where they were seen. */
    private static final String SQL = """
            SELECT position, id, NULL::text, NULL::text, removed_through, pg_is_in_recovery(),
                   ($2 <= removed_through OR EXISTS (SELECT FROM entry WHERE position = $2 AND id = $3)) AND
                   ($4 <= removed_through OR EXISTS (SELECT FROM entry WHERE position = $4 AND id = $5)), %s
            FROM log_head WHERE singleton
            UNION ALL
            (SELECT position, id, array_to_string(tenants, chr(31)), revokes, NULL, NULL, NULL, NULL
             FROM entry WHERE position > $1 ORDER BY position LIMIT %d)""".formatted(ServerRun.IS_CONFIRMED, BATCH);

    private final ConnectionPool pool;
    private final Duration timeout;
    private final LogView view;
    private final Consumer<LogChange> announce;
    private final Consumer<AsyncResult<?>> onOutcome;
    private final Counter resets;

    /** How far the log has been followed; null before the first check. */
    private @Nullable EntryPosition followed;

    /** The furthest that any query or write of this pod has seen. */
    private EntryPosition furthest = EntryPosition.NONE;

    private volatile long behind;
    private boolean checking;
    private boolean checkAgain;

    /** @param onOutcome told how each check went */
    Follower(
            ConnectionPool pool,
            Duration timeout,
            LogView view,
            MeterRegistry metrics,
            Consumer<LogChange> announce,
            Consumer<AsyncResult<?>> onOutcome) {
        this.pool = pool;
        this.timeout = timeout;
        this.view = view;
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

    /** This pod's own entries void its cached pages at once. If nothing came between, they need no query either. */
    void wrote(EntryPosition previous, List<Appended> entries) {
        if (previous.equals(followed)) {
            follow(previous, entries, view.history().removedThrough());
        } else {
            entries.forEach(view.history()::record);
        }
        saw(entries.get(entries.size() - 1).at());
    }

    /** Someone says that the log has reached this position. */
    void hint(long position) {
        if (followed != null && position > followed.position()) {
            checkAgain = true;
            check();
        }
    }

    void check() {
        if (checking) {
            return;
        }
        checking = true;
        checkAgain = false;
        long askedAt = System.nanoTime();
        EntryPosition from = requireNonNullElse(followed, EntryPosition.NONE);
        Tuple arguments = Tuple.of(
                followed == null ? Long.MAX_VALUE : from.position(),
                from.position(),
                from.id(),
                furthest.position(),
                furthest.id());
        pool.run(SQL, arguments, timeout)
                .compose(rows -> {
                    if (isConfirmed(rows)) {
                        learn(rows, askedAt);
                        return Future.succeededFuture();
                    }
                    checkAgain = true;
                    return ServerRun.confirm(pool, timeout);
                })
                .onComplete(outcome -> {
                    onOutcome.accept(outcome);
                    checking = false;
                    if (checkAgain && outcome.succeeded()) {
                        check();
                    }
                });
    }

    private static boolean isConfirmed(RowSet<Row> rows) {
        return rows.stream().anyMatch(row -> Boolean.TRUE.equals(row.getBoolean(7)));
    }

    private void learn(RowSet<Row> rows, long askedAt) {
        List<Appended> entries = new ArrayList<>(rows.size());
        Row head = null;
        for (Row row : rows) {
            if (row.getLong(4) == null) {
                entries.add(new Appended(
                        new EntryPosition(row.getLong(0), row.getUUID(1)),
                        new Names(row.getString(2)),
                        row.getString(3)));
            } else {
                head = row;
            }
        }
        if (requireNonNull(head).getBoolean(5)) {
            throw SqlErrors.standby();
        }
        EntryPosition newest = new EntryPosition(head.getLong(0), head.getUUID(1));
        long removedThrough = head.getLong(4);
        if (followed == null) {
            begin(newest, removedThrough);
        } else if (!head.getBoolean(6) || removedThrough < view.history().removedThrough()) {
            LOG.warn(
                    "The database is behind what this pod has seen, as after a restore or a failover: it had reached position {}"
                            + " and is now at {} with a different history. Dropping all cached pages and tokens",
                    Math.max(followed.position(), furthest.position()),
                    newest.position());
            reset(newest, removedThrough);
        } else if (removedThrough > followed.position()) {
            LOG.warn("Retention removed entries that this pod had not seen. Dropping all cached pages and tokens");
            reset(newest, removedThrough);
        } else {
            follow(followed, entries, removedThrough);
        }
        behind = Math.max(0, newest.position() - view.history().head());
        if (entries.size() < BATCH || behind == 0) {
            view.confirm(askedAt);
        } else {
            checkAgain = true;
        }
    }

    private void follow(EntryPosition from, List<Appended> entries, long removedThrough) {
        History history = view.history();
        EntryPosition reached = from;
        Set<String> grown = new HashSet<>();
        for (Appended entry : entries) {
            // A check can bring back what this pod has meanwhile written itself.
            if (entry.at().position() > from.position()) {
                history.record(entry);
                if (grown.size() < MAX_LISTED_TENANTS) {
                    grown.addAll(entry.tenants().unpack());
                }
                reached = entry.at().position() > reached.position() ? entry.at() : reached;
            }
        }
        followed = reached;
        history.advance(reached.position(), removedThrough);
        if (reached.position() > from.position()) {
            announce.accept(new LogChange.Grew(
                    from.position(), grown.size() < MAX_LISTED_TENANTS ? Collections.unmodifiableSet(grown) : null));
        }
    }

    private void reset(EntryPosition newest, long removedThrough) {
        resets.increment();
        begin(newest, removedThrough);
        announce.accept(new LogChange.Interrupted());
    }

    private void begin(EntryPosition newest, long removedThrough) {
        followed = newest;
        furthest = newest;
        view.begin(new History(newest.position(), removedThrough));
    }
}
