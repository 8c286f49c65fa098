package dev.feedgate.store.postgres;

import dev.feedgate.config.DatabaseSettings;
import dev.feedgate.config.DatabaseUrl;
import dev.feedgate.config.DatabaseUrl.Host;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.net.ClientSSLOptions;
import io.vertx.core.net.NetClientOptions;
import io.vertx.pgclient.ChannelBinding;
import io.vertx.pgclient.PgBuilder;
import io.vertx.pgclient.PgConnectOptions;
import io.vertx.pgclient.SslMode;
import io.vertx.pgclient.SslNegotiation;
import io.vertx.sqlclient.Pool;
import io.vertx.sqlclient.PoolOptions;
import io.vertx.sqlclient.SqlConnection;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntConsumer;

/** How to reach the database, and how each session is set up. */
public final class Connector {
    /** A write may be this many times slower than a read: a batch can hold a million tenant rows. */
    public static final int WRITE_ALLOWANCE = 6;

    private static final int PIPELINE_DEPTH = 16;

    private final Vertx vertx;
    private final DatabaseSettings settings;
    private final DatabaseUrl url;
    private final ClientSSLOptions ssl;
    private final List<Host> hosts;

    public Connector(Vertx vertx, DatabaseUrl url, DatabaseSettings settings) {
        this.vertx = vertx;
        this.settings = settings;
        this.url = url;
        this.ssl = SslOptions.of(vertx, url.tls());
        this.hosts = new ArrayList<>(url.hosts());
        if (url.session().randomOrder()) {
            Collections.shuffle(hosts);
        }
    }

    public Duration timeout() {
        return settings.timeout();
    }

    /**
     * Returns how long to wait for each host: the statement's time-out, or the URL's {@code connect_timeout} if
     * shorter.
     */
    Duration connectTimeout(Duration ofStatement) {
        Duration own = url.tcp().connectTimeout();
        return own.isZero() || own.compareTo(ofStatement) > 0 ? ofStatement : own;
    }

    /** Returns the hosts in the order in which to try them. */
    List<Host> hosts() {
        return List.copyOf(hosts);
    }

    /**
     * Makes later connections try this host first, so that a pod stays with its server when a failed host comes back.
     */
    void prefer(Host host) {
        Collections.rotate(hosts, -hosts.indexOf(host));
    }

    /** How many statements one connection may have in flight. */
    int depth() {
        return settings.transactionPooling() ? 1 : PIPELINE_DEPTH;
    }

    /**
     * Returns the TLS modes to try in turn. The driver could fall back to the second mode by itself, but it leaves its
     * first socket open, and PostgreSQL cannot restart until that socket is closed or has timed out.
     */
    List<SslMode> sslModes(Host host) {
        SslMode sslMode = host.isSocket() ? SslMode.DISABLE : SslMode.of(url.sslMode());
        return switch (sslMode) {
            case ALLOW -> List.of(SslMode.DISABLE, SslMode.REQUIRE);
            case PREFER -> List.of(SslMode.REQUIRE, SslMode.DISABLE);
            default -> List.of(sslMode);
        };
    }

    /**
     * Creates a pool for a single connection. Unlike the driver's bare connection, a pool accepts socket options and
     * can be closed while it is connecting.
     */
    Pool newPool(Host host, SslMode mode) {
        return PgBuilder.pool()
                .with(new PoolOptions().setMaxSize(1))
                .with(socketOptions())
                .connectingTo(options(host, mode))
                .using(vertx)
                .build();
    }

    /** Fails if the server takes no writes, provided that the URL asks for a writable server or lists several hosts. */
    Future<SqlConnection> requirePrimary(SqlConnection connection) {
        if (!url.session().primaryOnly()) {
            return Future.succeededFuture(connection);
        }
        return connection
                .query("SELECT pg_is_in_recovery() OR current_setting('transaction_read_only')::boolean")
                .execute()
                .compose(rows -> rows.iterator().next().getBoolean(0)
                        ? Future.failedFuture(new IOException("the server is a standby, or read-only"))
                        : Future.succeededFuture(connection));
    }

    /**
     * Sets a new session's time-outs and planner settings. Every statement of the store is prepared once and is meant
     * to walk an index. Without these settings, a plan made while a table was empty would go on scanning or sorting
     * that table when it is full.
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

    /** Builds new options for each try, because the driver's copy constructor loses some of them. */
    private PgConnectOptions options(Host host, SslMode mode) {
        // PgBouncer refuses most start-up parameters, so only these are sent, plus any options from the URL.
        Map<String, String> startup = new HashMap<>(Map.of(
                "application_name", url.session().applicationName(), "client_encoding", "utf8", "DateStyle", "ISO"));
        if (url.session().options() != null) {
            startup.put("options", url.session().options());
        }
        return new PgConnectOptions()
                .setHost(host.name())
                .setPort(host.port())
                .setDatabase(url.database())
                .setUser(url.user())
                .setPassword(url.password())
                .setSslMode(mode)
                .setSslOptions(ssl)
                .setSslNegotiation(url.tls().direct() ? SslNegotiation.DIRECT : SslNegotiation.POSTGRES)
                .setChannelBinding(url.tls().channelBinding() ? ChannelBinding.PREFER : ChannelBinding.DISABLE)
                .setProperties(startup)
                .setUseLayer7Proxy(settings.transactionPooling())
                .setCachePreparedStatements(!settings.transactionPooling())
                .setPreparedStatementCacheSqlLimit(16 << 10)
                .setPipeliningLimit(depth());
    }

    private NetClientOptions socketOptions() {
        // Closing a connection waits for the server's outstanding answers. If the server never answers, this idle
        // time-out frees the socket.
        int abandonAfter = (int) timeout()
                .multipliedBy(WRITE_ALLOWANCE)
                .plus(PipelinedConnection.PING_AFTER)
                .plusSeconds(10)
                .toSeconds();
        DatabaseUrl.Tcp tcp = url.tcp();
        NetClientOptions options = new NetClientOptions()
                .setConnectTimeout((int) timeout().toMillis())
                .setReadIdleTimeout(abandonAfter)
                .setTcpKeepAlive(tcp.keepAlive());
        unlessZero(tcp.keepAliveIdleSeconds(), options::setTcpKeepAliveIdleSeconds);
        unlessZero(tcp.keepAliveIntervalSeconds(), options::setTcpKeepAliveIntervalSeconds);
        unlessZero(tcp.keepAliveCount(), options::setTcpKeepAliveCount);
        unlessZero(tcp.userTimeoutMillis(), options::setTcpUserTimeout);
        return options;
    }

    private static void unlessZero(int value, IntConsumer setter) {
        if (value != 0) {
            setter.accept(value);
        }
    }
}
