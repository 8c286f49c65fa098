package dev.feedgate.store;

import dev.feedgate.config.DatabaseSettings;
import dev.feedgate.feed.EntryId;
import dev.feedgate.format.PreparedEntry;
import dev.feedgate.observe.Shedding;
import dev.feedgate.store.WriteQueue.Pending;
import dev.feedgate.store.postgres.ConnectionPool;
import dev.feedgate.store.postgres.Connector;
import dev.feedgate.store.postgres.SqlErrors;
import io.micrometer.core.instrument.DistributionSummary;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import io.vertx.sqlclient.Row;
import io.vertx.sqlclient.RowSet;
import io.vertx.sqlclient.Tuple;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.Executor;
import java.util.function.BiConsumer;

/**
 * Stores published entries, with one commit for a whole group of publishes.
 *
 * <p>A write locks the head of the log until it commits, so only one write can proceed at a time. The appender
 * therefore keeps one statement in flight, and publishes that arrive meanwhile form the next group. A publisher is
 * answered only after the commit, and after the pod's view shows the entries.
 */
final class Appender {
    /**
     * The subquery sees the head as it was when the statement began. If another pod commits before this write, the time
     * is too early for the previous entry, and the {@link Follower} then reads the log instead of trusting the write.
     */
    private static final String SQL = """
            SELECT *, (SELECT published FROM log_head WHERE singleton) AS previous_published
            FROM append_entries($1, $2, $3, $4, $5, $6)""";

    /**
     * The fewest tenant rows that the database is expected to write within one time-out. Larger groups get more time.
     */
    private static final int ROWS_PER_TIMEOUT = 50_000;

    private final ConnectionPool pool;
    private final LogView view;
    private final DatabaseSettings settings;
    private final BiConsumer<EntryPosition, List<LogEntry>> onCommit;
    private final Shedding shedding;
    private final DistributionSummary groupSizes;
    private final WriteQueue queue;
    private Promise<Void> nextIdle = Promise.promise();

    /**
     * @param onCommit called after each commit and before any publisher is answered, with the entry that preceded the
     *     commit and with the new entries
     */
    Appender(
            ConnectionPool pool,
            LogView view,
            Executor storeThread,
            DatabaseSettings settings,
            MeterRegistry metrics,
            BiConsumer<EntryPosition, List<LogEntry>> onCommit) {
        this.pool = pool;
        this.view = view;
        this.settings = settings;
        this.onCommit = onCommit;
        this.queue = new WriteQueue(settings.maxQueuedWrites(), () -> storeThread.execute(this::writeNext));
        this.shedding = new Shedding(metrics, "writes", "too many entries are waiting to be written");
        Gauge.builder("feedgate.queued.entries", queue::entries)
                .description("Entries waiting for the next commit")
                .register(metrics);
        this.groupSizes = DistributionSummary.builder("feedgate.commit.entries")
                .description("Entries stored by each commit")
                .register(metrics);
    }

    /**
     * Queues entries, from any thread. A full queue fails the receipt at once. Every other outcome comes on the store's
     * thread.
     */
    void append(List<PreparedEntry> entries, Promise<Receipt> receipt) {
        if (!queue.offer(new Pending(entries, receipt, false))) {
            receipt.fail(shedding.refuse());
        }
    }

    /** Completes when nothing is queued or in flight. */
    Future<Void> flushed() {
        return queue.isIdle() ? Future.succeededFuture() : nextIdle.future();
    }

    private void writeNext() {
        List<Pending> group = queue.takeGroup();
        if (group.isEmpty()) {
            Promise<Void> idle = nextIdle;
            nextIdle = Promise.promise();
            idle.complete();
            return;
        }
        Future.succeededFuture(group)
                .compose(this::write)
                .onFailure(cause -> fail(group, cause))
                .onComplete(outcome -> writeNext());
    }

    private Future<RowSet<Row>> write(List<Pending> group) {
        view.requireConnected();
        Map<EntryId, PreparedEntry> distinct = new LinkedHashMap<>();
        group.forEach(pending -> pending.entries().forEach(entry -> distinct.putIfAbsent(entry.id(), entry)));
        List<PreparedEntry> entries = List.copyOf(distinct.values());
        String[] terms = entries.stream().map(Terms::of).toArray(String[]::new);
        return pool.run(SQL, arguments(entries, terms), timeout(entries)).andThen(outcome -> {
            if (outcome.succeeded()) {
                acknowledge(group, entries, terms, outcome.result().iterator().next());
            }
        });
    }

    private static Tuple arguments(List<PreparedEntry> entries, String[] terms) {
        return Tuple.of(
                entries.stream().map(entry -> entry.id().uuid()).toArray(UUID[]::new),
                terms,
                entries.stream().map(entry -> entry.tenants().joined()).toArray(String[]::new),
                entries.stream().map(PreparedEntry::revokedSubject).toArray(String[]::new),
                entries.stream().map(PreparedEntry::xml).toArray(Buffer[]::new),
                entries.stream().map(PreparedEntry::json).toArray(Buffer[]::new));
    }

    private Duration timeout(List<PreparedEntry> entries) {
        int rows = entries.stream()
                .mapToInt(entry -> entry.tenants().unpack().size())
                .sum();
        return settings.timeout()
                .multipliedBy(Math.min(1 + rows / ROWS_PER_TIMEOUT, Connector.WRITE_ALLOWANCE))
                .plusMillis(500);
    }

    private void acknowledge(List<Pending> group, List<PreparedEntry> entries, String[] terms, Row result) {
        Set<UUID> duplicates = Set.of(result.getArrayOfUUIDs("duplicates"));
        EntryPosition previous = new EntryPosition(
                result.getLong("previous"),
                result.getUUID("previous_id"),
                result.getOffsetDateTime("previous_published").toInstant());
        Set<EntryId> stored = new HashSet<>();
        List<LogEntry> appended = new ArrayList<>(entries.size());
        Instant published = result.getOffsetDateTime("stamp").toInstant();
        for (int i = 0; i < entries.size(); i++) {
            PreparedEntry entry = entries.get(i);
            if (!duplicates.contains(entry.id().uuid())) {
                stored.add(entry.id());
                appended.add(new LogEntry(
                        new EntryPosition(
                                previous.position() + stored.size(), entry.id().uuid(), published),
                        entry.tenants(),
                        entry.revokedSubject(),
                        Terms.delimited(terms[i]),
                        entry.xml(),
                        entry.json()));
            }
        }
        if (!appended.isEmpty()) {
            groupSizes.record(appended.size());
            onCommit.accept(previous, appended);
        }
        for (Pending pending : group) {
            List<Boolean> outcomes = new ArrayList<>(pending.entries().size());
            pending.entries().forEach(entry -> outcomes.add(stored.remove(entry.id())));
            pending.receipt().complete(new Receipt(Collections.unmodifiableList(outcomes), Set.of(), published));
        }
    }

    private void fail(List<Pending> group, Throwable cause) {
        if (!SqlErrors.blamesData(cause)) {
            // The queued publishes fail too, because they would only wait as long again for the same failure.
            group.addAll(queue.takeAll());
        } else if (group.size() > 1) {
            queue.retryAlone(group);
            return;
        }
        group.forEach(pending -> pending.receipt().tryFail(cause));
    }
}
