package dev.feedgate.store;

import dev.feedgate.store.postgres.ConnectionPool;
import io.vertx.sqlclient.Tuple;
import java.time.Duration;

/**
 * Merges the GIN index's list of pending entries into the index, in the background. PostgreSQL would otherwise merge
 * the list during a write, while the log is locked, and that would double the cost of writing.
 */
final class SearchIndex {
    static final Duration CHECK_EVERY = Duration.ofSeconds(1);

    /**
     * A compromise: every indexed search reads the whole pending list, but every merge rewrites the index for common
     * terms.
     */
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

    /**
     * Starts a merge if enough entries have come. A failure is ignored, because PostgreSQL merges a full list by
     * itself.
     */
    void mergeIfDue(LogView view) {
        long head = view.history().head();
        if (!merging && view.isConnected() && Math.abs(head - mergedThrough) >= MERGE_AFTER_ENTRIES) {
            merging = true;
            mergedThrough = head;
            pool.run(SQL, Tuple.tuple(), timeout).onComplete(done -> merging = false);
        }
    }
}
