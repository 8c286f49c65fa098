package dev.feedgate.store;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.feedgate.feed.Names;
import dev.feedgate.store.postgres.ConnectionPool;
import io.vertx.core.Future;
import io.vertx.sqlclient.Row;
import io.vertx.sqlclient.RowSet;
import io.vertx.sqlclient.Tuple;
import java.time.Duration;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One look at the end of the log, from one snapshot.
 *
 * @param tokenCutoff in epoch milliseconds: a removed entry may have revoked any token that was issued before it
 * @param confirmed whether this run of the database server has been confirmed, as {@link ServerRun} explains
 * @param sameHistory whether the entries that the pod has seen are still where they were
 * @param entries the oldest of the entries that the pod has not followed yet
 */
record LogTail(
        EntryPosition head,
        long removedThrough,
        long tokenCutoff,
        boolean confirmed,
        boolean sameHistory,
        List<LogEntry> entries) {

    static final int MAX_BYTES = 2 << 20;
    private static final int MAX_ENTRIES = 500;

    /**
     * Only entries this near to the head are fetched whole. Older ones would have left {@link RecentEntries} again by
     * the time the pod has caught up.
     */
    private static final int WHOLE_WITHIN = 10_000;

    /**
     * The head's time comes from its entry, since that is what the next look compares it with. An operator may have
     * corrected the time in {@code log_head} after the database's clock jumped ahead.
     */
    private static final String SQL = """
            WITH head AS MATERIALIZED (SELECT * FROM log_head WHERE singleton)
            SELECT position, id, NULL::text, NULL::text,
                   coalesce((SELECT published FROM entry WHERE position = head.position), published),
                   NULL::text, NULL::bytea, NULL::bytea, removed_through, %s,
                   ($2 <= removed_through OR EXISTS (SELECT FROM entry WHERE position = $2 AND id = $3 AND published = $4)) AND
                   ($5 <= removed_through OR EXISTS (SELECT FROM entry WHERE position = $5 AND id = $6 AND published = $7)),
                   (SELECT issued_before FROM token_cutoff WHERE singleton)
            FROM head
            UNION ALL
            SELECT position, id, array_to_string(tenants, chr(31)), revokes, published,
                   CASE WHEN whole THEN chr(31) || array_to_string(tsvector_to_array(terms), chr(31)) || chr(31) END,
                   CASE WHEN whole THEN xml END, CASE WHEN whole OR $8 THEN json END, NULL, NULL, NULL, NULL
            FROM (SELECT *, position > (SELECT position - %d FROM head) AS whole,
                         sum(octet_length(json)) OVER (ORDER BY position ROWS UNBOUNDED PRECEDING) AS bytes
                  FROM entry WHERE position > $1 ORDER BY position LIMIT %d) AS next
            WHERE bytes - octet_length(json) < %d""".formatted(ServerRun.IS_CONFIRMED, WHOLE_WITHIN, MAX_ENTRIES, MAX_BYTES);

    /**
     * @param followed null to ask for the head alone
     * @param furthest the furthest entry that the pod has seen in any way
     * @param allJson whether every entry is to come with its JSON
     */
    static Future<LogTail> read(
            ConnectionPool pool,
            @Nullable EntryPosition followed,
            EntryPosition furthest,
            boolean allJson,
            Duration timeout) {
        EntryPosition from = requireNonNullElse(followed, EntryPosition.NONE);
        Tuple arguments = Tuple.of(
                followed == null ? Long.MAX_VALUE : from.position(),
                from.position(),
                from.id(),
                from.published().atOffset(ZoneOffset.UTC),
                furthest.position(),
                furthest.id(),
                furthest.published().atOffset(ZoneOffset.UTC),
                allJson);
        return pool.run(SQL, arguments, timeout).map(LogTail::of);
    }

    private static LogTail of(RowSet<Row> rows) {
        List<LogEntry> entries = new ArrayList<>(rows.size());
        Row head = null;
        for (Row row : rows) {
            if (row.getLong(8) != null) {
                head = row;
            } else {
                entries.add(new LogEntry(
                        at(row),
                        new Names(row.getString(2)),
                        row.getString(3),
                        row.getString(5),
                        row.getBuffer(6),
                        row.getBuffer(7)));
            }
        }
        entries.sort(Comparator.comparingLong(LogEntry::position));
        return new LogTail(
                at(requireNonNull(head)),
                head.getLong(8),
                head.getLong(11),
                head.getBoolean(9),
                head.getBoolean(10),
                entries);
    }

    private static EntryPosition at(Row row) {
        return new EntryPosition(
                row.getLong(0), row.getUUID(1), row.getOffsetDateTime(4).toInstant());
    }
}
