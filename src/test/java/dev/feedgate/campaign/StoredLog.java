package dev.feedgate.campaign;

import dev.feedgate.support.TestDatabase;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * Every entry that the database has held, oldest first, read without a pod. Times are in epoch milliseconds.
 *
 * <p>A trigger notes each entry that retention removes. The note is part of the removal's transaction, so crashes and
 * failovers keep both or neither.
 *
 * @param order the entries' numbers
 * @param removedAt for each entry, a time just before its removal was committed, or {@link #NOT_REMOVED}
 * @param resources the session or user of each entry that the campaign did not publish itself
 */
@SuppressWarnings("ArrayRecordComponent")
record StoredLog(int[] order, long[] publishedAt, long[] removedAt, List<String> resources) {
    static final long NOT_REMOVED = Long.MAX_VALUE;

    private static final String FOREIGN =
            "id NOT BETWEEN '%s' AND '%s'".formatted(Entries.id(0), Entries.id(Integer.MAX_VALUE));

    private static final String COLUMNS = """
            position, id, floor(extract(epoch FROM published) * 1000)::bigint AS published_at,
            CASE WHEN %s THEN substring(encode(json, 'escape') FROM '"resourceId":"([^"]*)') END AS resource\
            """.formatted(FOREIGN);

    private static final String NOTE_REMOVALS = """
            CREATE TABLE campaign_removed (
                position bigint PRIMARY KEY, id uuid, published_at bigint, resource text, removed_at bigint);
            CREATE FUNCTION campaign_note_removed() RETURNS trigger LANGUAGE plpgsql AS $$
            BEGIN
                INSERT INTO campaign_removed SELECT %s, floor(extract(epoch FROM clock_timestamp()) * 1000) FROM gone;
                RETURN NULL;
            END $$;
            CREATE TRIGGER campaign_note_removed AFTER DELETE ON entry REFERENCING OLD TABLE AS gone
                FOR EACH STATEMENT EXECUTE FUNCTION campaign_note_removed()""".formatted(COLUMNS);

    private static final String EVERY_ENTRY =
            "(TABLE campaign_removed UNION ALL SELECT %s, %d FROM entry) AS log".formatted(COLUMNS, NOT_REMOVED);

    /** Call this after the pods have made the schema, and before the first entry. */
    static void noteRemovals(TestDatabase database) {
        database.execute(NOTE_REMOVALS);
    }

    /** Takes the lock that pods need for removing entries. Retention goes on when the returned connection is closed. */
    static Connection holdRetention(TestDatabase database) throws SQLException {
        Connection connection = database.connect();
        try (Statement sql = connection.createStatement()) {
            sql.execute("SELECT pg_advisory_lock('log_head'::regclass::oid::bigint)");
        }
        return connection;
    }

    /** When the newest removed entry was published, or 0 if none has been removed. */
    static long expiredThrough(TestDatabase database) {
        return Long.parseLong(database.value(
                "SELECT coalesce((SELECT published_at FROM campaign_removed ORDER BY position DESC LIMIT 1), 0)"));
    }

    static long countRemoved(TestDatabase database) {
        return Long.parseLong(database.value("SELECT removed_through FROM log_head"));
    }

    static long countForeign(TestDatabase database) {
        return Long.parseLong(database.value("SELECT count(*) FROM " + EVERY_ENTRY + " WHERE " + FOREIGN));
    }

    static StoredLog read(TestDatabase database, Entries entries) throws SQLException {
        IntStream.Builder order = IntStream.builder();
        LongStream.Builder publishedAt = LongStream.builder();
        LongStream.Builder removedAt = LongStream.builder();
        List<String> resources = new ArrayList<>();
        try (Connection connection = database.connect();
                Statement sql = connection.createStatement()) {
            connection.setAutoCommit(false);
            sql.setFetchSize(10_000);
            try (ResultSet rows = sql.executeQuery("SELECT * FROM " + EVERY_ENTRY + " ORDER BY position")) {
                while (rows.next()) {
                    int number = entries.number(rows.getObject("id", UUID.class));
                    order.add(number);
                    publishedAt.add(rows.getLong("published_at"));
                    removedAt.add(rows.getLong("removed_at"));
                    if (number < 0) {
                        resources.add(rows.getString("resource"));
                    }
                }
            }
        }
        return new StoredLog(
                order.build().toArray(),
                publishedAt.build().toArray(),
                removedAt.build().toArray(),
                resources);
    }
}
