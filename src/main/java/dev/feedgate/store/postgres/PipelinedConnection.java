package dev.feedgate.store.postgres;

import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.sqlclient.Row;
import io.vertx.sqlclient.RowSet;
import io.vertx.sqlclient.SqlConnection;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.Function;

/**
 * One pipelined connection, which closes itself if the server goes silent. A closed connection is never reopened.
 *
 * <p>Silence is counted in ticks of the event loop and not by the clock, so that a pause of this process is not blamed
 * on the database.
 */
final class PipelinedConnection {
    static final Duration PING_AFTER = Duration.ofSeconds(15);

    /** A statement to run, and how long the server may stay silent before the connection is given up. */
    record Job(Function<SqlConnection, Future<RowSet<Row>>> work, Duration timeout, Promise<RowSet<Row>> result) {}

    private final Connector connector;
    private final ConnectAttempt attempt;
    private final Future<SqlConnection> connection;
    private final Deque<Job> inFlight = new ArrayDeque<>();
    private Duration silence = Duration.ZERO;
    private boolean closed;

    PipelinedConnection(Connector connector, Function<SqlConnection, Future<?>> setUp) {
        this.connector = connector;
        attempt = new ConnectAttempt(connector);
        connection = attempt.result().compose(opened -> {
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
        if (oldest != null && !attempt.result().isComplete()) {
            Duration limit = connector.connectTimeout(oldest.timeout());
            if (silence.compareTo(limit) > 0) {
                silence = Duration.ZERO;
                attempt.hostFailed(noAnswer(limit));
            }
        } else if (oldest != null && silence.compareTo(oldest.timeout()) > 0) {
            close(noAnswer(oldest.timeout()));
        } else if (oldest == null && !closed && silence.compareTo(PING_AFTER) > 0) {
            send(new Job(open -> open.query("SELECT 1").execute(), connector.timeout(), Promise.promise()));
        }
    }

    /** Fails the jobs in flight. The server may still carry them out. */
    void close(Throwable cause) {
        if (closed) {
            return;
        }
        closed = true;
        List<Job> failed = List.copyOf(inFlight);
        inFlight.clear();
        attempt.close();
        failed.forEach(job -> job.result().fail(cause));
    }

    private static IOException noAnswer(Duration limit) {
        return new IOException("no answer within " + limit.toMillis() + " ms");
    }
}
