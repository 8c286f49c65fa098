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

/** All of a pod's connections, by the work that they do. They all lead to one run of one server. */
final class ConnectionPools {
    /** Enough for the few statements that the store itself has under way. */
    private static final int OWN_QUEUE = 16;

    /** Each source has a few under way. */
    private static final int SOURCES_QUEUE = 1024;

    /** Follows the log, and sends and hears notifications. */
    final ConnectionPool head;

    final ConnectionPool writes;
    final ConnectionPool pages;

    /**
     * Searches and large pages. They are not pipelined: a statement that has been sent can no longer be shed, and the
     * driver frees its receive buffer only between answers.
     */
    final ConnectionPool scans;

    /** Settles rate limits. */
    final ConnectionPool limits;

    /** The sources' leases and places. */
    final ConnectionPool sources;

    /** Migrations, retention and the care of the search index. */
    final ConnectionPool maintenance;

    private final Consumer<Throwable> onOtherServer;
    private @Nullable String serverStart;

    /**
     * @param listen what a new connection of the head pool does once it is set up
     * @param onOtherServer told when a new connection finds another server than the last did, before it is used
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

    /** After a failover the old primary may live on, and a connection that stayed with it would write into a dead end. */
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
