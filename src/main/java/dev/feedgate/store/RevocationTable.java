package dev.feedgate.store;

import dev.feedgate.feed.EntryId;
import dev.feedgate.format.StoredEvent;
import dev.feedgate.revocation.Revocation;
import dev.feedgate.store.postgres.ConnectionPool;
import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import io.vertx.sqlclient.Row;
import io.vertx.sqlclient.Tuple;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.ZoneOffset;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.function.Consumer;

/**
 * The queries that fill the {@code RevocationIndex}. They read the entries' events, the summaries of blocks of entries,
 * and the revocations that were kept when retention removed their entries.
 */
final class RevocationTable {
    /** The number of positions that one summary covers. */
    static final int BLOCK = 4096;

    private static final int EVENTS_AT_ONCE = 1024;

    /** Compares a summary's last entry with the log by all that an {@link EntryPosition} holds. */
    private static final String IS_OF_THIS_HISTORY = """
            (SELECT id = last_id AND published = last_published FROM entry WHERE position = (number + 1) * %d)""".formatted(BLOCK);

    private static final String LIST = """
            SELECT number, earliest, latest, octet_length(revocations) FROM revocation_summary
            WHERE number >= $1 AND number < $2 AND %s ORDER BY number""".formatted(IS_OF_THIS_HISTORY);

    private static final String READ =
            "SELECT revocations FROM revocation_summary WHERE number = $1 AND " + IS_OF_THIS_HISTORY;

    private static final String SAVE = """
            INSERT INTO revocation_summary AS stored (number, last_id, last_published, earliest, latest, revocations)
            SELECT * FROM (VALUES ($1::bigint, $2::uuid, $3::timestamptz, $4::bigint, $5::bigint, $6::bytea))
                AS made (number, last_id, last_published, earliest, latest, revocations)
            WHERE %s
            ON CONFLICT (number) DO UPDATE SET last_id = excluded.last_id, last_published = excluded.last_published,
                earliest = excluded.earliest, latest = excluded.latest, revocations = excluded.revocations
            WHERE (stored.last_id, stored.last_published) <> (excluded.last_id, excluded.last_published)""".formatted(IS_OF_THIS_HISTORY);

    /** The kept revocations. A row above {@code removed_through} is left over from before a restore, and is ignored. */
    private static final String KEPT =
            "(SELECT * FROM kept_revocation WHERE position <= (SELECT removed_through FROM log_head WHERE singleton)) AS kept";

    private static final String EVENTS = eventsIn("entry");
    private static final String KEPT_EVENTS = eventsIn(KEPT);

    private static final String IDS = """
            SELECT id, position FROM entry WHERE position = ANY ($1)
            UNION ALL
            SELECT id, position FROM %s WHERE position = ANY ($1)
            ORDER BY position""".formatted(KEPT);

    /** Describes the stored summary of one block, with the range of its revocations' times. */
    record Block(long number, long earliest, long latest, int count) {
        long end() {
            return (number + 1) * BLOCK;
        }
    }

    /** @param json a part of the entry's JSON that holds the event */
    record Event(EntryPosition at, Buffer json) {}

    private final ConnectionPool pool;
    private final Duration timeout;

    RevocationTable(ConnectionPool pool, Duration timeout) {
        this.pool = pool;
        this.timeout = timeout;
    }

    /**
     * The blocks that end between two positions and have a summary that was made from the present entries, oldest
     * first.
     */
    Future<List<Block>> blocks(long after, long through) {
        return pool.run(LIST, Tuple.of(after / BLOCK, through / BLOCK), timeout)
                .map(rows -> rows.stream()
                        .map(row -> new Block(
                                row.getLong(0), row.getLong(1), row.getLong(2), row.getInteger(3) / Revocation.BYTES))
                        .toList());
    }

    /**
     * Passes on each revocation of a block's summary, or none if the block's entries have expired since it was listed.
     */
    Future<Void> read(Block block, Consumer<Revocation> each) {
        return pool.run(READ, Tuple.of(block.number()), timeout)
                .map(rows -> {
                    for (Row row : rows) {
                        for (ByteBuffer bytes = ByteBuffer.wrap(row.getBuffer(0).getBytes()); bytes.hasRemaining(); ) {
                            each.accept(Revocation.read(bytes));
                        }
                    }
                    return rows;
                })
                .mapEmpty();
    }

    /** The first events between two positions, as many as fit in one answer. */
    Future<List<Event>> events(long after, long through) {
        return events(EVENTS, after, through);
    }

    /** Like {@link #events}, for the removed entries that still revoke tokens from after the token cutoff. */
    Future<List<Event>> keptEvents(long after, long through) {
        return events(KEPT_EVENTS, after, through);
    }

    Future<Long> tokenCutoff() {
        return pool.run("SELECT issued_before FROM token_cutoff WHERE singleton", Tuple.tuple(), timeout)
                .map(rows -> rows.iterator().next().getLong(0));
    }

    /** The ids of the entries at these positions, including removed entries that still revoke tokens. */
    Future<List<EntryId>> ids(List<Long> positions) {
        return pool.run(IDS, Tuple.of(positions.toArray(Long[]::new)), timeout)
                .map(rows ->
                        rows.stream().map(row -> new EntryId(row.getUUID(0))).toList());
    }

    /** Stores the summary of the block that ends with this entry. If that fails, the next pod that starts makes it. */
    void save(EntryPosition last, List<Revocation> revocations) {
        ByteBuffer bytes = ByteBuffer.allocate(revocations.size() * Revocation.BYTES);
        revocations.forEach(each -> each.write(bytes));
        LongSummaryStatistics times =
                revocations.stream().mapToLong(Revocation::time).summaryStatistics();
        pool.run(
                SAVE,
                Tuple.of(
                        last.position() / BLOCK - 1,
                        last.id(),
                        last.published().atOffset(ZoneOffset.UTC),
                        times.getMin(),
                        Math.max(0, times.getMax()),
                        Buffer.buffer(bytes.array())),
                timeout);
    }

    private Future<List<Event>> events(String sql, long after, long through) {
        return pool.run(sql, Tuple.of(after, through), timeout)
                .map(rows -> rows.stream()
                        .map(row -> new Event(
                                new EntryPosition(
                                        row.getLong(0),
                                        row.getUUID(1),
                                        row.getOffsetDateTime(2).toInstant()),
                                row.getBuffer(3)))
                        .toList());
    }

    /** A query for the next events of a table, whose answer is bounded both in rows and in bytes. */
    private static String eventsIn(String table) {
        return """
                SELECT position, id, published, event FROM (
                    SELECT *, sum(octet_length(event)) OVER (ORDER BY position ROWS UNBOUNDED PRECEDING) AS bytes FROM (
                        SELECT position, id, published, substring(json FROM position('%s'::bytea IN json)) AS event
                        FROM %s WHERE position > $1 AND position <= $2 ORDER BY position LIMIT %d) AS next
                ) AS sized WHERE bytes - octet_length(event) < %d ORDER BY position""".formatted(StoredEvent.OPENING, table, EVENTS_AT_ONCE, LogTail.MAX_BYTES);
    }
}
