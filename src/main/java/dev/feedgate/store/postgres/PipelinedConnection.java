package dev.feedgate.store.postgres;

import static java.util.Objects.requireNonNull;

import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.pgclient.SslMode;
import io.vertx.sqlclient.Pool;
import io.vertx.sqlclient.Row;
import io.vertx.sqlclient.RowSet;
import io.vertx.sqlclient.SqlConnection;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One pipelined connection, which gives up on a server that goes silent. Once closed it stays closed.
 *
 * <p>Silence is counted in ticks of the event loop and not by the clock, so a pause of this process is not blamed on
 * the database.
 */
final class PipelinedConnection {
    static final Duration PING_AFTER = Duration.ofSeconds(15);

    /** Work for a connection, and for how long the server may be silent about it. */
    record Job(Function<SqlConnection, Future<RowSet<Row>>> work, Duration timeout, Promise<RowSet<Row>> result) {}

    private final Future<SqlConnection> connection;
    private final Duration timeout;
    private final Deque<Job> inFlight = new ArrayDeque<>();
    private @Nullable Pool pool;
    private Duration silence = Duration.ZERO;
    private boolean closed;

    PipelinedConnection(Connector connector, Function<SqlConnection, Future<?>> setUp) {
        timeout = connector.timeout();
        connection = connect(connector, connector.sslModes().iterator()).compose(opened -> {
            opened.closeHandler(ignored -> close(new IOException("the connection was closed")));
            opened.exceptionHandler(this::close);
            return setUp.apply(opened).map(opened);
        });
    }

    boolean isClosed() {
        return closed;
    }

    int load() {
        return inFlight.size();
    }

    void send(Job job) {
        if (inFlight.isEmpty()) {
            silence = Duration.ZERO;
        }
        inFlight.add(job);
        connection
                .compose(open -> closed
                        ? Future.<RowSet<Row>>failedFuture("closed")
                        : job.work().apply(open))
                .onComplete(outcome -> {
                    if (outcome.failed()
                            && (connection.failed() || !SqlErrors.leavesConnectionUsable(outcome.cause()))) {
                        close(outcome.cause());
                    } else if (inFlight.remove(job)) {
                        silence = Duration.ZERO;
                        job.result().handle(outcome);
                    }
                });
    }

    void tick() {
        silence = silence.plus(ConnectionPool.TICK);
        Job oldest = inFlight.peek();
        if (oldest != null && silence.compareTo(oldest.timeout()) > 0) {
            close(new IOException("no answer within " + oldest.timeout().toMillis() + " ms"));
        } else if (oldest == null && !closed && silence.compareTo(PING_AFTER) > 0) {
            send(new Job(open -> open.query("SELECT 1").execute(), timeout, Promise.promise()));
        }
    }

    /** Fails the jobs in flight. The server may still carry them out. */
    void close(Throwable cause) {
        if (closed) {
            return;
        }
        closed = true;
        requireNonNull(pool).close();
        List<Job> failed = List.copyOf(inFlight);
        inFlight.clear();
        failed.forEach(job -> job.result().fail(cause));
    }

    private Future<SqlConnection> connect(Connector connector, Iterator<SslMode> modes) {
        Pool attempt = connector.newPool(modes.next());
        pool = attempt;
        return attempt.getConnection().recover(failure -> {
            if (closed || !modes.hasNext() || !SqlErrors.callsForOtherSslMode(failure)) {
                return Future.failedFuture(SqlErrors.ofConnecting(failure));
            }
            attempt.close();
            return connect(connector, modes);
        });
    }
}
