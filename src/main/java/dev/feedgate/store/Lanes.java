package dev.feedgate.store;

import dev.feedgate.config.DatabaseSettings;
import dev.feedgate.observe.Shedding;
import io.micrometer.core.instrument.MeterRegistry;
import io.vertx.core.Future;
import io.vertx.sqlclient.SqlConnection;
import java.util.List;
import java.util.function.Function;

/** All of a pod's connections, by the work that they do. */
final class Lanes {
    /** Enough for the few statements that the store itself has under way. */
    private static final int OWN_QUEUE = 16;

    /** Follows the log, and sends and hears notifications. */
    final Lane head;

    final Lane writes;
    final Lane pages;

    /**
     * Searches and large pages. They are not pipelined: a statement that has been sent can no longer be shed, and the
     * driver frees its receive buffer only between answers.
     */
    final Lane scans;

    /** Settles rate limits. */
    final Lane limits;

    /** Migrations, retention and the care of the search index. */
    final Lane upkeep;

    /** @param listen what a new connection of the head lane does once it is set up */
    Lanes(
            Connector connector,
            DatabaseSettings settings,
            MeterRegistry metrics,
            Function<SqlConnection, Future<?>> listen) {
        Shedding shedding = new Shedding(metrics, "reads", "too many queries are waiting for the database");
        Function<SqlConnection, Future<?>> quick =
                connection -> connector.prepareSession(connection, settings.timeout());
        Function<SqlConnection, Future<?>> slow = connection ->
                connector.prepareSession(connection, settings.timeout().multipliedBy(Connector.WRITE_ALLOWANCE));
        head = new Lane(
                connector,
                1,
                OWN_QUEUE,
                shedding,
                connection -> quick.apply(connection).compose(ready -> listen.apply(connection)));
        writes = new Lane(connector, 1, OWN_QUEUE, shedding, slow);
        pages = new Lane(connector, settings.readConnections(), settings.maxQueuedReads(), shedding, quick);
        scans = new Lane(connector, settings.readConnections(), settings.maxQueuedReads(), shedding, quick)
                .unpipelined();
        limits = new Lane(connector, 1, OWN_QUEUE, shedding, quick);
        upkeep = new Lane(connector, 1, OWN_QUEUE, shedding, slow);
    }

    List<Lane> all() {
        return List.of(head, writes, pages, scans, limits, upkeep);
    }
}
