package dev.feedgate.store;

import dev.feedgate.store.postgres.ConnectionPool;
import io.vertx.sqlclient.Tuple;
import java.time.Duration;

/**
 * Merges the search index's list of pending entries into the index proper. Left to itself, PostgreSQL does that inside
 * a write, under the log's lock, where it is half of the write's cost.
 */
final class SearchIndex {
    static final Duration CHECK_EVERY = Duration.ofSeconds(1);

    /** Every indexed search reads the whole list, and every merge rewrites the index entries of common terms. */
    private static final int MERGE_AFTER_ENTRIES = 2000;

    private static final String SQL =
            "SELECT CASE WHEN pg_try_advisory_xact_lock('entry_terms'::regclass::oid::bigint) THEN gin_clean_pending_list('entry_terms') END";

    private final ConnectionPool pool;
    private final Duration timeout;
    private long mergedThrough;
    private boolean merging;

    SearchIndex(ConnectionPool pool, Duration timeout) {
        this.pool = pool;
        this.timeout = timeout;
    }

    /** A failure is left at that: the list has a bound, at which writes merge it after all. */
    void mergeIfDue(LogView view) {
        long head = view.history().head();
        if (!merging && view.isConnected() && Math.abs(head - mergedThrough) >= MERGE_AFTER_ENTRIES) {
            merging = true;
            mergedThrough = head;
            pool.run(SQL, Tuple.tuple(), timeout).onComplete(done -> merging = false);
        }
    }
}
