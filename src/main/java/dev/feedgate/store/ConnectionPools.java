package dev.feedgate.store;

import dev.feedgate.config.DatabaseSettings;
import dev.feedgate.observe.Shedding;
import dev.feedgate.store.postgres.ConnectionPool;
import dev.feedgate.store.postgres.Connector;
import io.micrometer.core.instrument.MeterRegistry;
import io.vertx.core.Future;
import io.vertx.sqlclient.SqlConnection;
import java.io.IOException;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * All of a pod's connection pools, one for each kind of work. Every new connection is checked to lead to the same
 * server as the others, and that server must not have restarted in between.
 */
final class ConnectionPools {
    /** The queue length for pools that only run the store's own few statements. */
    private static final int OWN_QUEUE = 16;

    /** The queue length for the sources, each of which has a few statements under way. */
    private static final int SOURCES_QUEUE = 1024;

    /** For following the log, and for sending and receiving notifications. */
    final ConnectionPool head;

    final ConnectionPool writes;
    final ConnectionPool pages;

    /**
     * For searches and large pages. This pool is not pipelined, because a statement that has been sent cannot be shed,
     * and because the driver frees its receive buffer only between answers.
     */
    final ConnectionPool scans;

    /** For settling rate limits. */
    final ConnectionPool limits;

    /** For the sources' leases and places. */
    final ConnectionPool sources;

    /** For migrations, retention, loading revocations and merging the search index. */
    final ConnectionPool maintenance;

    private final Consumer<Throwable> onOtherServer;
    private @Nullable String serverStart;

    /**
     * @param listen runs on each new connection of the head pool, after its set-up
     * @param onOtherServer called when a new connection finds a different or restarted server, before that connection
     *     is used
     */
    ConnectionPools(
            Connector connector,
            DatabaseSettings settings,
            MeterRegistry metrics,
            Function<SqlConnection, Future<?>> listen,
            Consumer<Throwable> onOtherServer) {
        this.onOtherServer = onOtherServer;
        Shedding shedding = new Shedding(metrics, "reads", "too many queries are waiting for the database");
        Function<SqlConnection, Future<?>> quick = connection ->
                identify(connection).compose(same -> connector.prepareSession(connection, settings.timeout()));
        Function<SqlConnection, Future<?>> slow = connection -> identify(connection)
                .compose(same -> connector.prepareSession(
                        connection, settings.timeout().multipliedBy(Connector.WRITE_ALLOWANCE)));
        head = new ConnectionPool(
                connector,
                1,
                OWN_QUEUE,
                shedding,
                connection -> quick.apply(connection).compose(ready -> listen.apply(connection)));
        writes = new ConnectionPool(connector, 1, OWN_QUEUE, shedding, slow);
        pages = new ConnectionPool(connector, settings.readConnections(), settings.maxQueuedReads(), shedding, quick);
        scans = new ConnectionPool(connector, settings.readConnections(), settings.maxQueuedReads(), shedding, quick)
                .unpipelined();
        limits = new ConnectionPool(connector, 1, OWN_QUEUE, shedding, quick);
        sources = new ConnectionPool(connector, 1, SOURCES_QUEUE, shedding, quick);
        maintenance = new ConnectionPool(connector, 1, OWN_QUEUE, shedding, slow);
    }

    List<ConnectionPool> all() {
        return List.of(head, writes, pages, scans, limits, sources, maintenance);
    }

    /**
     * Fails if the server's start time differs from what the previous connection found. After a failover the old
     * primary may still run, and whatever an old connection wrote there would be lost.
     */
    private Future<Void> identify(SqlConnection connection) {
        return connection
                .query("SELECT extract(epoch FROM pg_postmaster_start_time())::text")
                .execute()
                .compose(rows -> {
                    String before = serverStart;
                    serverStart = rows.iterator().next().getString(0);
                    if (before == null || before.equals(serverStart)) {
                        return Future.succeededFuture();
                    }
                    IOException changed = new IOException("it has restarted, or its address leads to another server");
                    onOtherServer.accept(changed);
                    return Future.failedFuture(changed);
                });
    }
}
