package dev.feedgate.store;

import dev.feedgate.observe.OutageLog;
import dev.feedgate.store.postgres.ConnectionPool;
import dev.feedgate.store.postgres.SqlErrors;
import io.vertx.core.Future;
import io.vertx.sqlclient.Tuple;
import java.io.IOException;
import java.time.Duration;

/**
 * Keeps the pod from reading a restarted server until a commit has gone through. Before that, the server may show
 * entries that its synchronous standby lacks, and a failover would lose them. See {@code confirmed-run.sql}.
 */
final class ServerRun {
    /**
     * Every statement that reads entries includes this test, because behind a pooler the server can change while a
     * connection stays open.
     */
    static final String IS_CONFIRMED = "EXISTS (SELECT FROM confirmed_run WHERE started = pg_postmaster_start_time())";

    private ServerRun() {}

    static Future<Void> confirm(ConnectionPool pool, Duration timeout) {
        return pool.run("SELECT confirm_run()", Tuple.tuple(), timeout)
                .<Void>mapEmpty()
                .recover(cause -> Future.failedFuture(
                        SqlErrors.needsOperator(cause)
                                ? cause
                                : new IOException("it has restarted, and is not read until a commit has gone through;"
                                        + " is its synchronous standby away? (" + OutageLog.describe(cause) + ")")));
    }
}
