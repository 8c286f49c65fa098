package dev.feedgate.store;

import dev.feedgate.store.postgres.ConnectionPool;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.pgclient.PgConnection;
import io.vertx.sqlclient.SqlConnection;
import io.vertx.sqlclient.Tuple;
import java.util.function.LongConsumer;

/**
 * Tells the other pods that the log has grown, and listens for the same news from them. A notification is only a hint,
 * because pods also check the log on a timer. NOTIFY takes a global lock at commit, so it is sent separately after the
 * write, and one at a time.
 */
final class Notifications {
    /** The shortest pause between two notifications. Under load, one notification then covers several commits. */
    private static final long PAUSE_MILLIS = 2;

    private final Vertx vertx;
    private final boolean enabled;
    private long announced;
    private long reached;
    private boolean sending;

    Notifications(Vertx vertx, boolean enabled) {
        this.vertx = vertx;
        this.enabled = enabled;
    }

    Future<?> listen(SqlConnection connection, LongConsumer onPosition) {
        if (!enabled) {
            return Future.succeededFuture();
        }
        PgConnection.cast(connection).notificationHandler(notification -> {
            if (notification.getPayload().matches("\\d{1,18}")) {
                onPosition.accept(Long.parseLong(notification.getPayload()));
            }
        });
        return connection.query("LISTEN feedgate").execute();
    }

    void announce(ConnectionPool pool, long position) {
        reached = position;
        if (enabled && !sending) {
            sending = true;
            announced = position;
            pool.run("SELECT pg_notify('feedgate', $1)", Tuple.of(Long.toString(position)))
                    .transform(sentOrNot -> vertx.timer(PAUSE_MILLIS))
                    .onComplete(paused -> {
                        sending = false;
                        if (reached != announced) {
                            announce(pool, reached);
                        }
                    });
        }
    }
}
