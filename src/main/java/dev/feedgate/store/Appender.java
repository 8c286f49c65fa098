package dev.feedgate.store;

import dev.feedgate.config.DatabaseSettings;
import dev.feedgate.feed.EntryId;
import dev.feedgate.format.PreparedEntry;
import dev.feedgate.observe.Shedding;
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
import io.vertx.sqlclient.Tuple;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;

/** Commits in groups: while one write is in flight, what arrives gathers for the next. */
final class Appender {
    private static final String SQL = "SELECT * FROM append_entries($1, $2, $3, $4, $5, $6)";
    private static final int GROUP_BYTES = 2 << 20;

    /** How many tenant rows the database is expected to write within one time-out, at the least. */
    private static final int ROWS_PER_TIMEOUT = 50_000;

    /** @param alone whether it has been in a group that failed because of some entry's values */
    private record Pending(List<PreparedEntry> entries, Promise<Receipt> receipt, boolean alone) {}

    private final ConnectionPool pool;
    private final DatabaseSettings settings;
    private final BiConsumer<EntryPosition, List<LogEntry>> onCommit;
    private final Shedding shedding;
    private final DistributionSummary groupSizes;
    private final Deque<Pending> queue = new ArrayDeque<>();
    private final AtomicInteger queuedEntries = new AtomicInteger();
    private Future<?> write = Future.succeededFuture();

    /** @param onCommit given the entry before a commit's own, and those, before any publisher is answered */
    Appender(
            ConnectionPool pool,
            DatabaseSettings settings,
            MeterRegistry metrics,
            BiConsumer<EntryPosition, List<LogEntry>> onCommit) {
        this.pool = pool;
        this.settings = settings;
        this.onCommit = onCommit;
        this.shedding = new Shedding(metrics, "writes", "too many entries are waiting to be written");
        Gauge.builder("feedgate.queued.entries", queuedEntries::get)
                .description("Entries waiting for the next commit")
                .register(metrics);
        this.groupSizes = DistributionSummary.builder("feedgate.commit.entries")
                .description("Entries stored by each commit")
                .register(metrics);
    }

    Future<Receipt> append(List<PreparedEntry> entries) {
        if (!queue.isEmpty() && queuedEntries.get() + entries.size() > settings.maxQueuedWrites()) {
            return Future.failedFuture(shedding.refuse());
        }
        Pending pending = new Pending(entries, Promise.promise(), false);
        queue.add(pending);
        queuedEntries.addAndGet(entries.size());
        writeNext();
        return pending.receipt().future();
    }

    /** Completes when nothing is queued or in flight. */
    Future<Void> flushed() {
        return write.isComplete() && queue.isEmpty() ? Future.succeededFuture() : write.transform(done -> flushed());
    }

    private void writeNext() {
        if (!write.isComplete() || queue.isEmpty()) {
            return;
        }
        List<Pending> group = takeGroup();
        Map<EntryId, PreparedEntry> distinct = new LinkedHashMap<>();
        group.forEach(pending -> pending.entries().forEach(entry -> distinct.putIfAbsent(entry.id(), entry)));
        List<PreparedEntry> entries = List.copyOf(distinct.values());

        Promise<Void> done = Promise.promise();
        write = done.future();
        String[] terms = entries.stream().map(Terms::of).toArray(String[]::new);
        pool.run(SQL, arguments(entries, terms), timeout(entries))
                .andThen(outcome -> {
                    if (outcome.succeeded()) {
                        acknowledge(
                                group,
                                entries,
                                terms,
                                outcome.result().iterator().next());
                    }
                })
                .onFailure(cause -> fail(group, cause))
                .onComplete(outcome -> {
                    write = Future.succeededFuture();
                    writeNext();
                    done.complete();
                });
    }

    private List<Pending> takeGroup() {
        List<Pending> group = new ArrayList<>();
        long bytes = 0;
        do {
            Pending pending = queue.remove();
            group.add(pending);
            queuedEntries.addAndGet(-pending.entries().size());
            for (PreparedEntry entry : pending.entries()) {
                bytes += entry.bytes();
            }
        } while (!queue.isEmpty() && bytes < GROUP_BYTES && !group.get(0).alone());
        return group;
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
        EntryPosition previous = new EntryPosition(result.getLong("previous"), result.getUUID("previous_id"));
        Set<EntryId> stored = new HashSet<>();
        List<LogEntry> appended = new ArrayList<>(entries.size());
        Instant published = result.getOffsetDateTime("stamp").toInstant();
        for (int i = 0; i < entries.size(); i++) {
            PreparedEntry entry = entries.get(i);
            if (!duplicates.contains(entry.id().uuid())) {
                stored.add(entry.id());
                appended.add(new LogEntry(
                        new EntryPosition(
                                previous.position() + stored.size(), entry.id().uuid()),
                        published,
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
            // Those behind would only wait as long again for the same answer.
            group.addAll(queue);
            queue.clear();
            queuedEntries.set(0);
        } else if (group.size() > 1) {
            for (int i = group.size() - 1; i >= 0; i--) {
                Pending pending = group.get(i);
                queue.addFirst(new Pending(pending.entries(), pending.receipt(), true));
                queuedEntries.addAndGet(pending.entries().size());
            }
            return;
        }
        group.forEach(pending -> pending.receipt().tryFail(cause));
    }
}
