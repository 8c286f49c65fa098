package dev.feedgate.store;

import dev.feedgate.store.postgres.ConnectionPool;
import io.vertx.core.Future;
import io.vertx.sqlclient.Tuple;
import java.time.Duration;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The shared accounts of the pods' token buckets. Only the database's clock is used, so the pods' clocks need not
 * agree.
 */
final class RateLimitTable {
    private static final int MAX_REPORTED = 100_000;

    /**
     * Adds spending to the accounts. Rows are locked in the order of their names, so that pods cannot deadlock.
     * Spending is dated from when it began, because a bucket that was full at that time has been refilling since.
     */
    private static final String CHARGE = """
            WITH spent AS MATERIALIZED (
                SELECT name, make_interval(secs => seconds) AS cost, now() - make_interval(secs => age) AS since
                FROM unnest($1::text[], $2::float8[], $3::float8[]) AS sent (name, seconds, age)
            ), known AS MATERIALIZED (SELECT jsonb_object_agg(name, cost) AS costs FROM spent)
            INSERT INTO rate_bucket AS bucket (name, full_at)
            SELECT name, since + cost FROM spent ORDER BY name COLLATE "C"
            ON CONFLICT (name) DO UPDATE
            SET full_at = greatest(excluded.full_at, bucket.full_at + ((SELECT costs FROM known) ->> bucket.name)::interval)""";

    private static final String DEBTS =
            "SELECT name, extract(epoch FROM full_at - now())::float8 FROM rate_bucket WHERE full_at > now() LIMIT "
                    + MAX_REPORTED;

    private static final String EXPIRE = """
            DELETE FROM rate_bucket WHERE name = ANY (ARRAY(
                SELECT name FROM rate_bucket WHERE full_at < now() - interval '5 seconds' LIMIT 20000 FOR UPDATE SKIP LOCKED))""";

    static final Duration EXPIRE_EVERY = Duration.ofSeconds(5);

    private final ConnectionPool pool;

    RateLimitTable(ConnectionPool pool) {
        this.pool = pool;
    }

    Future<Map<String, Double>> settle(List<Spending> spent) {
        Future<?> charged = spent.isEmpty()
                ? Future.succeededFuture()
                : pool.run(
                        CHARGE,
                        Tuple.of(
                                spent.stream().map(Spending::bucket).toArray(String[]::new),
                                spent.stream().map(Spending::seconds).toArray(Double[]::new),
                                spent.stream().map(Spending::age).toArray(Double[]::new)));
        return charged.compose(done -> pool.run(DEBTS, Tuple.tuple())).map(rows -> {
            Map<String, Double> debts = new HashMap<>();
            rows.forEach(row -> debts.put(row.getString(0), row.getDouble(1)));
            return Collections.unmodifiableMap(debts);
        });
    }

    /**
     * Removes the rows of buckets that have been full for a while. A failure is ignored, because the next call catches
     * up.
     */
    void expire() {
        pool.run(EXPIRE, Tuple.tuple());
    }
}
