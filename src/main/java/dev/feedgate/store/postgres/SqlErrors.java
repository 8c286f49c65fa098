package dev.feedgate.store.postgres;

import dev.feedgate.config.StartupException;
import io.vertx.pgclient.PgException;
import java.io.IOException;
import java.util.stream.Stream;

/** Tells PostgreSQL's failures apart, by SQLSTATE. */
public final class SqlErrors {
    private SqlErrors() {}

    /**
     * Whether the connection can still be used. It cannot after a connection error (08), a shutdown (57P), or a write
     * to a server that has become a standby (25006).
     */
    public static boolean leavesConnectionUsable(Throwable failure) {
        return failure instanceof PgException && !hasState(failure, "08", "57P", "25006");
    }

    /** Whether the values that were sent caused the failure, rather than the state of the database. */
    public static boolean blamesData(Throwable failure) {
        return hasState(failure, "22", "23", "54", "P0");
    }

    /**
     * Whether the other TLS mode might work, because the server has no TLS or its rules demand or forbid encryption.
     */
    public static boolean callsForOtherSslMode(Throwable failure) {
        return hasState(failure, "28000")
                || String.valueOf(failure.getMessage()).contains("does not handle SSL");
    }

    /**
     * Rewords the driver's "SSL handshake failed", which it reports both for a refused certificate and for a proxy that
     * has no server behind it.
     */
    public static Throwable ofConnecting(Throwable failure) {
        return "SSL handshake failed".equals(failure.getMessage()) && failure.getCause() == null
                ? new IOException("the connection closed before the login: either the server is down,"
                        + " or the SSL handshake failed, as it does on a certificate that is not trusted")
                : failure;
    }

    /**
     * The failure for a server that is a standby. It does not stop the pod, because the server may soon be promoted.
     */
    public static RuntimeException standby() {
        return new IllegalStateException("the server is a standby, which may lag; connect to the primary");
    }

    public static boolean meansTimeout(Throwable failure) {
        return hasState(failure, "57014");
    }

    public static boolean meansNoSchema(Throwable failure) {
        return hasState(failure, "42P01", "42883");
    }

    /** Whether retrying is pointless until an operator acts, as with a wrong password or a missing privilege. */
    public static boolean needsOperator(Throwable failure) {
        return failure instanceof StartupException
                || hasState(failure, "28", "42501", "42P07", "42723", "3F000", "55000");
    }

    private static boolean hasState(Throwable failure, String... prefixes) {
        return failure instanceof PgException error
                && error.getSqlState() != null
                && Stream.of(prefixes).anyMatch(error.getSqlState()::startsWith);
    }
}
