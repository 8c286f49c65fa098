package dev.feedgate.store.postgres;

import dev.feedgate.config.DatabaseSettings;
import dev.feedgate.config.DatabaseUrl;
import dev.feedgate.config.StartupException;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.net.ClientSSLOptions;
import io.vertx.core.net.NetClientOptions;
import io.vertx.core.net.PemTrustOptions;
import io.vertx.core.net.TrustOptions;
import io.vertx.pgclient.PgBuilder;
import io.vertx.pgclient.PgConnectOptions;
import io.vertx.pgclient.SslMode;
import io.vertx.sqlclient.Pool;
import io.vertx.sqlclient.PoolOptions;
import io.vertx.sqlclient.SqlConnection;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import javax.net.ssl.TrustManagerFactory;

/** How to reach the database, and how each session is set up. */
public final class Connector {
    /** A write may be this many times slower than a read: a batch can hold a million tenant rows. */
    public static final int WRITE_ALLOWANCE = 6;

    private static final int PIPELINE_DEPTH = 16;

    private final Vertx vertx;
    private final DatabaseSettings settings;
    private final DatabaseUrl url;
    private final ClientSSLOptions ssl;

    public Connector(Vertx vertx, DatabaseUrl url, DatabaseSettings settings) {
        this.vertx = vertx;
        this.settings = settings;
        this.url = url;
        this.ssl = ssl(url);
    }

    public Duration timeout() {
        return settings.timeout();
    }

    /** How many statements one connection may have in flight. */
    int depth() {
        return settings.transactionPooling() ? 1 : PIPELINE_DEPTH;
    }

    /**
     * The modes to try in turn. The driver can fall back by itself, but leaves its first socket open, and PostgreSQL
     * does not restart until such a socket is closed or has timed out.
     */
    List<SslMode> sslModes() {
        SslMode sslMode = SslMode.of(url.sslMode());
        return switch (sslMode) {
            case ALLOW -> List.of(SslMode.DISABLE, SslMode.REQUIRE);
            case PREFER -> List.of(SslMode.REQUIRE, SslMode.DISABLE);
            default -> List.of(sslMode);
        };
    }

    /** A pool of one: unlike a bare connection it takes socket options, and can be closed while it connects. */
    public Pool newPool(SslMode mode) {
        // Closing waits for the server's answers. The idle time-out frees the socket of one that never answers.
        int abandonAfter = (int) timeout()
                .multipliedBy(WRITE_ALLOWANCE)
                .plus(PipelinedConnection.PING_AFTER)
                .plusSeconds(10)
                .toSeconds();
        return PgBuilder.pool()
                .with(new PoolOptions().setMaxSize(1))
                .with(new NetClientOptions()
                        .setConnectTimeout((int) timeout().toMillis())
                        .setReadIdleTimeout(abandonAfter))
                .connectingTo(options(mode))
                .using(vertx)
                .build();
    }

    /**
     * Every statement here is written for one plan, a walk along an index, and is prepared once. The planner settings
     * keep a plan made for an empty table from scanning or sorting a full one.
     */
    public Future<?> prepareSession(SqlConnection connection, Duration statementTimeout) {
        if (settings.transactionPooling()) {
            return Future.succeededFuture();
        }
        return connection
                .query("""
                SET statement_timeout = %d; SET lock_timeout = %d;
                SET default_transaction_isolation = 'read committed'; SET client_min_messages = error;
                SET plan_cache_mode = force_generic_plan; SET enable_seqscan = off; SET enable_sort = off;
                SET jit = off; SET max_parallel_workers_per_gather = 0""".formatted(statementTimeout.toMillis(), timeout().toMillis()))
                .execute();
    }

    /** Built anew for each mode, because the driver's copy constructor leaves some options out. */
    private PgConnectOptions options(SslMode mode) {
        return new PgConnectOptions()
                .setHost(url.host())
                .setPort(url.port())
                .setDatabase(url.database())
                .setUser(url.user())
                .setPassword(url.password())
                .setSslMode(mode)
                .setSslOptions(ssl)
                // Only what PgBouncer lets through.
                .setProperties(new HashMap<>(
                        Map.of("application_name", "feedgate", "client_encoding", "utf8", "DateStyle", "ISO")))
                .setUseLayer7Proxy(settings.transactionPooling())
                .setCachePreparedStatements(!settings.transactionPooling())
                .setPreparedStatementCacheSqlLimit(16 << 10)
                .setPipeliningLimit(depth());
    }

    /** As in libpq, the modes below verify-ca check the certificate only if a root is given. */
    private static ClientSSLOptions ssl(DatabaseUrl url) {
        ClientSSLOptions ssl = new ClientSSLOptions()
                .setHostnameVerificationAlgorithm(url.sslMode().equals("verify-full") ? "HTTPS" : "");
        if (url.sslRootCert() != null) {
            return ssl.setTrustOptions(
                    new PemTrustOptions().addCertPath(url.sslRootCert().toString()));
        }
        return url.sslMode().startsWith("verify") ? ssl.setTrustOptions(systemRoots()) : ssl.setTrustAll(true);
    }

    private static TrustOptions systemRoots() {
        try {
            TrustManagerFactory roots = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
            roots.init((KeyStore) null);
            return TrustOptions.wrap(roots);
        } catch (GeneralSecurityException e) {
            throw new StartupException("database.url: the JVM's root certificates cannot be read: " + e.getMessage());
        }
    }
}
