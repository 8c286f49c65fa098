package dev.feedgate.store;

import static java.util.stream.Collectors.toUnmodifiableSet;

import dev.feedgate.feed.EntryId;
import dev.feedgate.store.postgres.ConnectionPool;
import io.vertx.core.Future;
import io.vertx.core.json.JsonObject;
import io.vertx.sqlclient.Tuple;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;

/**
 * Remembers which entries a source has published, for as long as it could read their events again. The log refuses a
 * second entry with the same id only until retention removes the first, and an event can be read again later than that.
 *
 * <p>An id is {@linkplain #announce announced} before its entry is appended. That alone keeps nothing out, so a crash
 * between the two steps loses no event. The SQL function {@code expire_entries} marks the id in the transaction that
 * removes the entry, and {@code append_entries} refuses a marked id, so there is no moment at which it could be stored again.
 */
public final class SourceEntryTable {
    /**
     * How far a list's place must be past an event before the event's id is forgotten. A pod that was frozen may still
     * be about to publish that event.
     */
    private static final Duration KEPT_BEHIND_PLACE = Duration.ofHours(1);

    /**
     * Records the ids, and returns those that are in the log or that retention has removed from it. A marked id
     * above {@code removed_through} whose entry is missing was lost in a restore, so its entry is published again.
     */
    private static final String ANNOUNCE = """
            WITH announced AS (
                INSERT INTO source_entry (id, source, list, seen)
                SELECT id, $1, list, seen FROM unnest($2::uuid[], $3::text[], $4::bigint[]) AS sent (id, list, seen)
                ORDER BY id ON CONFLICT DO NOTHING)
            SELECT ARRAY(SELECT id FROM entry WHERE id = ANY ($2)
                         UNION ALL
                         SELECT id FROM source_entry
                         WHERE id = ANY ($2) AND position <= (SELECT removed_through FROM log_head WHERE singleton))""";

    /** Rows that another pod is changing are skipped, so that pods never wait for each other. */
    private static final String FORGET = """
            DELETE FROM source_entry WHERE id = ANY (ARRAY(
                SELECT passed.id FROM jsonb_each_text($2::jsonb) AS place, LATERAL (
                    SELECT id FROM source_entry WHERE source = $1 AND list = place.key AND seen < place.value::bigint
                    ORDER BY seen LIMIT 5000 FOR UPDATE SKIP LOCKED) AS passed))""";

    /**
     * An entry that is about to be appended.
     *
     * @param list the server's list that has its event
     * @param time its event's time
     */
    public record Announcement(EntryId id, String list, Instant time) {}

    private final ConnectionPool pool;

    SourceEntryTable(ConnectionPool pool) {
        this.pool = pool;
    }

    /** Notes the entries, and returns the ids of those that were published before and must not be appended. */
    public Future<Set<EntryId>> announce(String source, List<Announcement> entries) {
        long now = System.currentTimeMillis();
        Tuple arguments = Tuple.tuple()
                .addString(source)
                .addArrayOfUUID(entries.stream().map(entry -> entry.id().uuid()).toArray(UUID[]::new))
                .addArrayOfString(entries.stream().map(Announcement::list).toArray(String[]::new))
                .addArrayOfLong(entries.stream()
                        .map(entry -> Math.max(now, entry.time().toEpochMilli()))
                        .toArray(Long[]::new));
        return pool.run(ANNOUNCE, arguments)
                .map(rows -> Stream.of(rows.iterator().next().getArrayOfUUIDs(0))
                        .map(EntryId::new)
                        .collect(toUnmodifiableSet()));
    }

    /**
     * Forgets some of the entries whose events will not be read again.
     *
     * @param place for each list, the stored time that it is read from
     */
    public Future<Void> forget(String source, Map<String, Instant> place) {
        JsonObject before = new JsonObject();
        place.forEach(
                (list, time) -> before.put(list, time.minus(KEPT_BEHIND_PLACE).toEpochMilli()));
        return pool.run(FORGET, Tuple.of(source, before)).mapEmpty();
    }
}
