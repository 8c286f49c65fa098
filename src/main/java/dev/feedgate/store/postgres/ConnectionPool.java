package dev.feedgate.store.postgres;

import dev.feedgate.observe.Shedding;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.sqlclient.Row;
import io.vertx.sqlclient.RowSet;
import io.vertx.sqlclient.SqlConnection;
import io.vertx.sqlclient.Tuple;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.function.Function;

/**
 * A few connections for one kind of work, with a bounded queue in front of them. Each kind of work has its own pool, so
 * that a write never waits behind a read, nor a poll behind a search. Connections are opened when they are needed.
 */
public final class ConnectionPool {
    /** How often the pool's owner must call {@link #tick}, which enforces the time-outs. */
    public static final Duration TICK = Duration.ofMillis(100);

    private record Waiting(PipelinedConnection.Job job, long since) {}

    private final Connector connector;
    private final int maxConnections;
    private final int maxQueued;
    private final Shedding shedding;
    private final Function<SqlConnection, Future<?>> setUp;
    private final List<PipelinedConnection> connections = new ArrayList<>();
    private final Deque<Waiting> queue = new ArrayDeque<>();
    private int depth;
    private boolean dispatching;

    public ConnectionPool(
            Connector connector,
            int maxConnections,
            int maxQueued,
            Shedding shedding,
            Function<SqlConnection, Future<?>> setUp) {
        this.connector = connector;
        this.maxConnections = maxConnections;
        this.maxQueued = maxQueued;
        this.shedding = shedding;
        this.setUp = setUp;
        this.depth = connector.depth();
    }

    /** Lets each connection have only one statement in flight. */
    public ConnectionPool unpipelined() {
        depth = 1;
        return this;
    }

    /**
     * Runs a statement with a time-out slightly longer than the server's. The server's time-out then comes first, and
     * that leaves the connection usable.
     */
    public Future<RowSet<Row>> run(String sql, Tuple arguments) {
        return run(sql, arguments, connector.timeout().plusMillis(500));
    }

    public Future<RowSet<Row>> run(String sql, Tuple arguments, Duration timeout) {
        return submit(connection -> connection.preparedQuery(sql).execute(arguments), timeout);
    }

    /** Runs statements that take no arguments, as one transaction in one round trip. */
    public Future<RowSet<Row>> script(String sql, Duration timeout) {
        return submit(connection -> connection.query(sql).execute(), timeout);
    }

    public void tick() {
        List.copyOf(connections).forEach(PipelinedConnection::tick);
        long overdue = System.nanoTime() - connector.timeout().toNanos();
        while (!queue.isEmpty() && queue.element().since() - overdue < 0) {
            queue.remove().job().result().fail(shedding.refuse());
        }
        dispatch();
    }

    /** Fails all work and drops the connections. Later work opens new ones. */
    public void abort(Throwable cause) {
        List<Waiting> waiting = List.copyOf(queue);
        queue.clear();
        List.copyOf(connections).forEach(each -> each.close(cause));
        waiting.forEach(each -> each.job().result().fail(cause));
    }

    private Future<RowSet<Row>> submit(Function<SqlConnection, Future<RowSet<Row>>> work, Duration timeout) {
        if (queue.size() >= maxQueued) {
            return Future.failedFuture(shedding.refuse());
        }
        Promise<RowSet<Row>> result = Promise.promise();
        queue.add(new Waiting(new PipelinedConnection.Job(work, timeout, result), System.nanoTime()));
        dispatch();
        return result.future().andThen(done -> dispatch());
    }

    private void dispatch() {
        if (dispatching) {
            return;
        }
        dispatching = true;
        try {
            while (!queue.isEmpty()) {
                PipelinedConnection connection = leastLoaded();
                if (connection.load() >= depth) {
                    return;
                }
                connection.send(queue.remove().job());
            }
        } finally {
            dispatching = false;
        }
    }

    private PipelinedConnection leastLoaded() {
        connections.removeIf(PipelinedConnection::isClosed);
        PipelinedConnection best = connections.isEmpty()
                ? null
                : Collections.min(connections, Comparator.comparingInt(PipelinedConnection::load));
        if (best == null || (best.load() > 0 && connections.size() < maxConnections)) {
            best = new PipelinedConnection(connector, setUp);
            connections.add(best);
        }
        return best;
    }
}
