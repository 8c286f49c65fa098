package dev.feedgate.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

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
import java.util.List;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Brings the schema up to date. A released file is never edited.
 *
 * <p>{@code schema_version} names the oldest schema that a release must know to use the database, and a release
 * refuses a higher one. Changes that older releases can ignore are steps, recorded in {@code schema_step}, so they
 * leave a rollback possible. All that is pending runs as one short transaction: a step may not scan or lock the entries.
 */
final class Migrations {
    private static final Logger LOG = LoggerFactory.getLogger(Migrations.class);
    private static final int OLDEST_SERVER = 140000;
    private static final int VERSION = 1;

    /** The files in {@code migrations/steps}, in the order in which they run. */
    private static final List<String> STEPS = List.of(
            "expired-markers",
            "confirmed-run",
            "sources",
            "source-progress",
            "revocation-blocks",
            "removed-revocations");

    /** Pods that start together migrate one after another. The number spells "feedgate". */
    private static final String LOCK = "SET LOCAL lock_timeout = 0; SELECT pg_advisory_xact_lock(7378415037781668965);";

    private static final String PREPARE = """
            CREATE TABLE IF NOT EXISTS schema_version (
                version integer PRIMARY KEY, applied timestamptz NOT NULL DEFAULT now());
            CREATE TABLE IF NOT EXISTS schema_step (name text PRIMARY KEY, applied timestamptz NOT NULL DEFAULT now());
            SELECT max(version) INTO found_version FROM schema_version;
            IF found_version > %1$d THEN
                RAISE 'its schema has version %%, newer than the %1$d that this release knows; run a newer release', found_version
                    USING ERRCODE = 'object_not_in_prerequisite_state';
            END IF;
            """.formatted(VERSION);

    private static final String REQUIRE_PRIVILEGES = """
            SELECT needed || ' on the table ' || name INTO lacking
            FROM unnest(ARRAY['log_head', 'entry', 'tenant_entry', 'rate_bucket', 'last_expired', 'confirmed_run',
                              'revocation_block', 'revocation_summary', 'kept_revocation', 'token_cutoff',
                              'source', 'source_entry', 'suspended_user']) AS name,
                 unnest(ARRAY['SELECT', 'INSERT', 'UPDATE', 'DELETE']) AS needed
            WHERE NOT has_table_privilege(name, needed);
            IF FOUND THEN
                RAISE 'the user % lacks the privilege %', current_user, lacking USING ERRCODE = 'insufficient_privilege';
            END IF;
            """;

    private final String pending = pending();

    /**
     * Applies what is pending. The lock is taken and released in one round trip, so a pod that freezes cannot keep it.
     */
    Future<Void> apply(ConnectionPool pool, Duration timeout) {
        return checkServer(pool, timeout).compose(server -> run(pool, pending, timeout));
    }

    /** Does all that {@link #apply} does, and undoes it. Describes the server, or fails as a start would. */
    Future<String> rehearse(ConnectionPool pool, Duration timeout) {
        String undone = "BEGIN " + pending + " RAISE SQLSTATE 'FG000'; EXCEPTION WHEN SQLSTATE 'FG000' THEN NULL; END;";
        return checkServer(pool, timeout)
                .compose(server ->
                        run(pool, undone, timeout).map("PostgreSQL " + server + ", schema version " + VERSION));
    }

    private static Future<Void> run(ConnectionPool pool, String statements, Duration timeout) {
        return pool.script(
                        LOCK + "DO $migrate$ DECLARE found_version integer; lacking text; BEGIN " + statements
                                + " END $migrate$",
                        timeout.multipliedBy(Connector.WRITE_ALLOWANCE))
                .mapEmpty();
    }

    private static Future<String> checkServer(ConnectionPool pool, Duration timeout) {
        return pool.script("""
                SELECT current_setting('server_version_num')::integer, current_setting('server_version'),
                       current_setting('server_encoding'), current_setting('fsync'), pg_is_in_recovery(),
                       current_setting('transaction_isolation')""", timeout).map(rows -> {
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
            // The pod sets the isolation level on its own sessions, but cannot do so behind a transaction pooler.
            if (!server.getString(5).startsWith("read ")) {
                throw new StartupException("its default isolation level is " + server.getString(5)
                        + ", and database.transactionPooling needs read committed; run ALTER ROLE CURRENT_USER SET"
                        + " default_transaction_isolation = 'read committed', and let the pooler reconnect");
            }
            if (server.getString(3).equals("off")) {
                LOG.warn("PostgreSQL runs with fsync off: a power cut can lose acknowledged entries");
            }
            return server.getString(1);
        });
    }

    private static String pending() {
        StringBuilder sql = new StringBuilder(PREPARE);
        for (int version = 1; version <= VERSION; version++) {
            sql.append(once("schema_version", "version", version, "migrations/" + version + ".sql"));
        }
        STEPS.forEach(step -> sql.append(once("schema_step", "name", step, "migrations/steps/" + step + ".sql")));
        return sql.append(REQUIRE_PRIVILEGES).toString();
    }

    private static String once(String table, String column, Object key, String file) {
        try (InputStream in = requireNonNull(Migrations.class.getResourceAsStream(file), file)) {
            return """
                    IF NOT EXISTS (SELECT FROM %1$s WHERE %2$s = '%3$s') THEN
                        EXECUTE $script$ %4$s $script$;
                        INSERT INTO %1$s (%2$s) VALUES ('%3$s');
                    END IF;
                    """.formatted(table, column, key, new String(in.readAllBytes(), UTF_8));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
