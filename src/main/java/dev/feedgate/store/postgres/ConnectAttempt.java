package dev.feedgate.store.postgres;

import static java.util.Objects.requireNonNull;

import dev.feedgate.config.DatabaseUrl.Host;
import dev.feedgate.observe.OutageLog;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.pgclient.SslMode;
import io.vertx.sqlclient.Pool;
import io.vertx.sqlclient.SqlConnection;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/**
 * Opens one connection. It tries the URL's hosts in turn, and on each host the TLS modes that {@code sslmode} allows.
 */
final class ConnectAttempt {
    private final Connector connector;
    private final Deque<Host> hosts;
    private final StringJoiner failures = new StringJoiner("; ");
    private final Promise<SqlConnection> result = Promise.promise();

    /** The pool of the current try. An outcome from any other pool belongs to an abandoned try and is ignored. */
    private @Nullable Pool pool;

    ConnectAttempt(Connector connector) {
        this.connector = connector;
        hosts = new ArrayDeque<>(connector.hosts());
        tryHost();
    }

    Future<SqlConnection> result() {
        return result.future();
    }

    /**
     * Gives up the current host and tries the next. The attempt fails if no host is left or, as in libpq, if the login
     * was refused.
     */
    void hostFailed(Throwable cause) {
        closePool();
        boolean only = hosts.size() == 1 && failures.length() == 0;
        failures.add(hosts.remove() + ": " + OutageLog.describe(cause));
        if (only || SqlErrors.needsOperator(cause)) {
            result.fail(cause);
        } else if (hosts.isEmpty()) {
            result.fail(new IOException(failures.toString()));
        } else {
            tryHost();
        }
    }

    /** Ends the attempt, or closes the connection that it has made. */
    void close() {
        closePool();
        result.tryFail(new IOException("the connection was closed"));
    }

    private void tryHost() {
        tryMode(connector.sslModes(hosts.element()).iterator());
    }

    private void tryMode(Iterator<SslMode> modes) {
        Pool own = connector.newPool(hosts.element(), modes.next());
        pool = own;
        own.getConnection().compose(connector::requirePrimary).onComplete(outcome -> {
            if (!own.equals(pool)) {
                return;
            }
            if (outcome.succeeded()) {
                connector.prefer(hosts.element());
                result.complete(outcome.result());
            } else if (modes.hasNext() && SqlErrors.callsForOtherSslMode(outcome.cause())) {
                closePool();
                tryMode(modes);
            } else {
                hostFailed(SqlErrors.ofConnecting(requireNonNull(outcome.cause())));
            }
        });
    }

    private void closePool() {
        Pool closing = pool;
        pool = null;
        if (closing != null) {
            closing.close();
        }
    }
}
