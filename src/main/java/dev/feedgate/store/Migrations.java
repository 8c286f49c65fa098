package dev.feedgate.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.feedgate.config.StartupException;
import dev.feedgate.store.postgres.ConnectionPool;
import dev.feedgate.store.postgres.Connector;
import dev.feedgate.store.postgres.SqlErrors;
import io.vertx.core.Future;
import io.vertx.sqlclient.Row;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Brings the schema up to date from the numbered SQL files. A released file is never edited. */
final class Migrations {
    private static final Logger LOG = LoggerFactory.getLogger(Migrations.class);
    private static final int OLDEST_SERVER = 140000;

    /** Taken by every step, so pods that start together migrate one after another. The number spells "feedgate". */
    private static final String LOCK = "SET LOCAL lock_timeout = 0; SELECT pg_advisory_xact_lock(7378415037781668965);";

    private final List<String> scripts = load();

    Future<Void> apply(ConnectionPool pool, Duration timeout) {
        return checkServer(pool, timeout)
                .compose(fit -> pool.script(LOCK + """
                        CREATE TABLE IF NOT EXISTS schema_version (
                            version integer PRIMARY KEY, applied timestamptz NOT NULL DEFAULT now())""", timeout))
                .compose(created -> version(pool, timeout))
                .compose(version -> applyAfter(version, pool, timeout.multipliedBy(Connector.WRITE_ALLOWANCE)));
    }

    /** Changes nothing; describes the server and the schema, or fails as {@link #apply} would. */
    Future<String> inspect(ConnectionPool pool, Duration timeout) {
        return checkServer(pool, timeout)
                .compose(server -> version(pool, timeout)
                        .recover(failure -> SqlErrors.meansNoSchema(failure)
                                ? Future.succeededFuture(0)
                                : Future.failedFuture(failure))
                        .map(version ->
                                "PostgreSQL " + server + ", schema version " + version + " of " + scripts.size()));
    }

    private static Future<String> checkServer(ConnectionPool pool, Duration timeout) {
        return pool.script("""
                SELECT current_setting('server_version_num')::integer, current_setting('server_version'),
                       current_setting('server_encoding'), current_setting('fsync'), pg_is_in_recovery()""", timeout).map(rows -> {
            Row server = rows.iterator().next();
            if (server.getInteger(0) < OLDEST_SERVER) {
                throw new StartupException("PostgreSQL 14 or later is needed, and this is " + server.getString(1));
            }
            if (!Set.of("UTF8", "SQL_ASCII").contains(server.getString(2))) {
                throw new StartupException("its encoding must be UTF8, not " + server.getString(2));
            }
            if (server.getBoolean(4)) {
                throw SqlErrors.standby();
            }
            if (server.getString(3).equals("off")) {
                LOG.warn("PostgreSQL runs with fsync off: a power cut can lose acknowledged entries");
            }
            return server.getString(1);
        });
    }

    private Future<Integer> version(ConnectionPool pool, Duration timeout) {
        return pool.script("SELECT coalesce(max(version), 0) FROM schema_version", timeout)
                .map(rows -> {
                    int version = rows.iterator().next().getInteger(0);
                    if (version > scripts.size()) {
                        throw new StartupException("its schema has version " + version + ", newer than the "
                                + scripts.size() + " that this release knows; run a newer release");
                    }
                    return version;
                });
    }

    /** Each migration is one round trip, so a pod that freezes cannot keep the lock. */
    private Future<Void> applyAfter(int version, ConnectionPool pool, Duration timeout) {
        if (version == scripts.size()) {
            return Future.succeededFuture();
        }
        int next = version + 1;
        return pool.script(LOCK + """
                DO $step$ BEGIN
                    IF NOT EXISTS (SELECT FROM schema_version WHERE version = %d) THEN
                        EXECUTE $script$ %s $script$;
                        INSERT INTO schema_version (version) VALUES (%d);
                    END IF;
                END $step$""".formatted(next, scripts.get(version), next), timeout)
                .onSuccess(applied -> LOG.info("The schema is at version {}", next))
                .compose(applied -> applyAfter(next, pool, timeout));
    }

    private static List<String> load() {
        List<String> scripts = new ArrayList<>();
        while (true) {
            try (InputStream in = Migrations.class.getResourceAsStream("migrations/" + (scripts.size() + 1) + ".sql")) {
                if (in == null) {
                    return scripts;
                }
                scripts.add(new String(in.readAllBytes(), UTF_8));
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
    }
}
