package dev.feedgate.store;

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
 * A few connections for one kind of work, with a bounded queue before them. Lanes keep a write from waiting behind a
 * read, and a poll behind a search. Connections open when they are needed.
 */
final class Lane {
    private record Waiting(Wire.Job job, long since) {}

    private final Connector connector;
    private final int maxWires;
    private final int maxQueued;
    private final Shedding shedding;
    private final Function<SqlConnection, Future<?>> setUp;
    private final List<Wire> wires = new ArrayList<>();
    private final Deque<Waiting> queue = new ArrayDeque<>();
    private int depth;
    private boolean dispatching;

    Lane(
            Connector connector,
            int maxWires,
            int maxQueued,
            Shedding shedding,
            Function<SqlConnection, Future<?>> setUp) {
        this.connector = connector;
        this.maxWires = maxWires;
        this.maxQueued = maxQueued;
        this.shedding = shedding;
        this.setUp = setUp;
        this.depth = connector.depth();
    }

    /** Lets each connection have only one statement in flight. */
    Lane unpipelined() {
        depth = 1;
        return this;
    }

    /** The server's own time-out comes first, and spares the connection. */
    Future<RowSet<Row>> run(String sql, Tuple arguments) {
        return run(sql, arguments, connector.timeout().plusMillis(500));
    }

    Future<RowSet<Row>> run(String sql, Tuple arguments, Duration patience) {
        return submit(connection -> connection.preparedQuery(sql).execute(arguments), patience);
    }

    /** Runs statements that take no arguments, as one transaction in one round trip. */
    Future<RowSet<Row>> script(String sql, Duration patience) {
        return submit(connection -> connection.query(sql).execute(), patience);
    }

    void tick() {
        List.copyOf(wires).forEach(Wire::tick);
        long overdue = System.nanoTime() - connector.timeout().toNanos();
        while (!queue.isEmpty() && queue.element().since() - overdue < 0) {
            queue.remove().job().result().fail(shedding.refuse());
        }
        dispatch();
    }

    /** Fails all work and drops the connections. Later work opens new ones. */
    void abort(Throwable cause) {
        List<Waiting> waiting = List.copyOf(queue);
        queue.clear();
        List.copyOf(wires).forEach(wire -> wire.close(cause));
        waiting.forEach(each -> each.job().result().fail(cause));
    }

    private Future<RowSet<Row>> submit(Function<SqlConnection, Future<RowSet<Row>>> work, Duration patience) {
        if (queue.size() >= maxQueued) {
            return Future.failedFuture(shedding.refuse());
        }
        Promise<RowSet<Row>> result = Promise.promise();
        queue.add(new Waiting(new Wire.Job(work, patience, result), System.nanoTime()));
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
                Wire wire = leastLoaded();
                if (wire.load() >= depth) {
                    return;
                }
                wire.send(queue.remove().job());
            }
        } finally {
            dispatching = false;
        }
    }

    private Wire leastLoaded() {
        wires.removeIf(Wire::isClosed);
        Wire best = wires.isEmpty() ? null : Collections.min(wires, Comparator.comparingInt(Wire::load));
        if (best == null || (best.load() > 0 && wires.size() < maxWires)) {
            best = new Wire(connector, setUp);
            wires.add(best);
        }
        return best;
    }
}
