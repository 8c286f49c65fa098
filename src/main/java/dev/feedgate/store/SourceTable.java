package dev.feedgate.store;

import dev.feedgate.store.postgres.ConnectionPool;
import io.vertx.core.Future;
import io.vertx.core.json.JsonObject;
import io.vertx.sqlclient.Row;
import io.vertx.sqlclient.Tuple;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.HashMap;
import java.util.Map;
import java.util.OptionalLong;
import java.util.UUID;

/**
 * Stores each source's lease and place. The lease says which pod reads the source. The place says, for each of the
 * server's lists of events, the time from which reading goes on.
 *
 * <p>At most one pod can move a source's place, because every such update names the lease's id, and that id changes
 * whenever the lease is taken. A pod that freezes cannot block the others: the database's clock alone ends a lease, and
 * each statement is a transaction of its own, so no lock stays held.
 */
public final class SourceTable {
    /**
     * A pod of release 0.2.0 loses the lease at once, because it does not keep {@code caught_up}, which the checks of
     * newer pods depend on. The last SELECT sees the row as it was before, so it answers only if the lease was not taken.
     */
    private static final String TAKE = """
            WITH created AS (
                INSERT INTO source (name, pod, tracking_pod, lease, held_until, origin)
                SELECT $1::text, $2::uuid, $2, $3::uuid, now() + make_interval(secs => $4::float8), $5::timestamptz
                WHERE NOT EXISTS (SELECT FROM source WHERE name = $1)
                ON CONFLICT DO NOTHING RETURNING *
            ), taken AS (
                UPDATE source SET pod = $2, tracking_pod = $2, lease = $3, held_until = now() + make_interval(secs => $4)
                WHERE name = $1 AND (pod = $2 OR held_until <= now() OR tracking_pod IS DISTINCT FROM pod) RETURNING *
            )
            SELECT lease = $3, origin, place, extract(epoch FROM now() - read_to_end)::float8,
                   extract(epoch FROM now() - caught_up)::float8
            FROM (TABLE created UNION ALL TABLE taken
                  UNION ALL SELECT * FROM source WHERE name = $1 AND NOT EXISTS (TABLE taken)) AS found""";

    private static final String RENEW = """
            UPDATE source SET held_until = now() + make_interval(secs => $3), read_to_end = now() - make_interval(secs => $4),
                              caught_up = coalesce(now() - make_interval(secs => $5), caught_up)
            WHERE name = $1 AND lease = $2""";

    private static final String SAVE = "UPDATE source SET place = place || $3::jsonb WHERE name = $1 AND lease = $2";

    private static final String RELEASE =
            "UPDATE source SET held_until = now(), lease = gen_random_uuid() WHERE name = $1 AND pod = $2";

    /** One pod's right to read one source. A pod that takes the lease again gets a new {@code id}. */
    public record Lease(String source, UUID pod, UUID id) {}

    /**
     * @param taken whether the lease that was asked for now holds
     * @param origin the time to read a list from if the place does not name that list
     * @param secondsSinceReadToEnd the time since all events were stored, or else since the source was created
     * @param caughtUpAt the {@link System#nanoTime} for {@link SourceLags}; empty if no pod has read the source to its end
     */
    public record State(
            boolean taken,
            Instant origin,
            Map<String, Instant> place,
            double secondsSinceReadToEnd,
            OptionalLong caughtUpAt) {}

    private final ConnectionPool pool;

    SourceTable(ConnectionPool pool) {
        this.pool = pool;
    }

    public SourceEntryTable entries() {
        return new SourceEntryTable(pool);
    }

    /** Takes the lease unless another pod has it. The origin counts only for a source that is new. */
    public Future<State> take(Lease lease, Duration time, Instant origin) {
        Tuple arguments =
                Tuple.of(lease.source(), lease.pod(), lease.id(), seconds(time), origin.atOffset(ZoneOffset.UTC));
        long askedAt = System.nanoTime();
        return pool.run(TAKE, arguments)
                .map(rows -> rows.size() == 0
                        ? new State(false, origin, Map.of(), 0, OptionalLong.empty()) // Another pod has just added it.
                        : state(rows.iterator().next(), askedAt));
    }

    /**
     * Extends the lease, and stores how far behind the source is. Returns false if the lease is lost.
     *
     * @param caughtUpAt as in {@link State}; empty leaves the stored time as it is
     */
    public Future<Boolean> renew(Lease lease, Duration time, double secondsSinceReadToEnd, OptionalLong caughtUpAt) {
        Double lag = caughtUpAt.isPresent() ? (System.nanoTime() - caughtUpAt.getAsLong()) / 1e9 : null;
        return update(
                RENEW,
                Tuple.of(lease.source(), lease.id(), seconds(time), secondsSinceReadToEnd)
                        .addDouble(lag));
    }

    /** Moves the place of these lists, and of no other. False if the lease is lost. */
    public Future<Boolean> save(Lease lease, Map<String, Instant> place) {
        JsonObject json = new JsonObject();
        place.forEach((list, time) -> json.put(list, time.toEpochMilli()));
        return update(SAVE, Tuple.of(lease.source(), lease.id(), json));
    }

    /** Ends whichever lease the pod has on the source. False if it has none. */
    public Future<Boolean> release(String source, UUID pod) {
        return update(RELEASE, Tuple.of(source, pod));
    }

    private Future<Boolean> update(String sql, Tuple arguments) {
        return pool.run(sql, arguments).map(rows -> rows.rowCount() > 0);
    }

    private static State state(Row row, long askedAt) {
        Map<String, Instant> place = new HashMap<>();
        JsonObject json = row.getJsonObject(2);
        json.fieldNames().forEach(list -> place.put(list, Instant.ofEpochMilli(json.getLong(list))));
        Double lag = row.getDouble(4);
        return new State(
                row.getBoolean(0),
                row.getOffsetDateTime(1).toInstant(),
                Map.copyOf(place),
                row.getDouble(3),
                lag == null ? OptionalLong.empty() : OptionalLong.of(askedAt - (long) (lag * 1e9)));
    }

    private static double seconds(Duration time) {
        return time.toMillis() / 1000.0;
    }
}
