package dev.feedgate.campaign;

import static org.awaitility.Awaitility.await;

import dev.feedgate.support.TcpProxy;
import dev.feedgate.support.TestDatabase;
import dev.feedgate.support.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.postgresql.PGConnection;

/**
 * A primary and its only standby. Every commit waits for that standby, also while it is away or being rebuilt, so it
 * may always be promoted. Servers are only ever crashed: a clean shutdown would show the commits that are waiting.
 */
final class Databases implements AutoCloseable {
    /** A short log keeps crash recovery short. */
    private static final List<String> SETTINGS = List.of(
            "max_wal_size = '128MB'",
            "wal_keep_size = '256MB'",
            "wal_init_zero = off",
            "synchronous_standby_names = '*'");

    private final TcpProxy replication = new TcpProxy(0);
    private final List<TcpProxy> addresses;
    private final List<TestServer> running = new ArrayList<>();
    private volatile TestServer primary;
    private TestServer standby;

    /** @param addresses are kept pointing at the primary */
    Databases(List<TcpProxy> addresses) {
        this.addresses = addresses;
    }

    void start(Path folder) throws IOException {
        primary = new TestServer(Files.createDirectory(folder.resolve("database-1")));
        running.add(primary);
        standby = primary.replicate(Files.createDirectory(folder.resolve("database-2")), replication);
        running.add(standby);
        for (TestServer server : running) {
            SETTINGS.forEach(setting -> server.database().execute("ALTER SYSTEM SET " + setting));
            server.database().execute("SELECT pg_reload_conf()");
        }
        awaitStandby();
        leadTo(primary.port());
    }

    TestDatabase primary() {
        return primary.database();
    }

    void crashPrimary() throws IOException {
        crash(primary);
        leadTo(0);
        primary.startAsPrimary();
        running.add(primary);
        leadTo(primary.port());
    }

    /** PostgreSQL then ends all sessions and recovers, but keeps its start time. */
    void crashBackend() throws SQLException {
        try (Connection session = primary().connect()) {
            ProcessHandle backend = ProcessHandle.of(
                            session.unwrap(PGConnection.class).getBackendPID())
                    .orElseThrow();
            backend.destroyForcibly();
            await().atMost(Campaign.PATIENCE).until(() -> !backend.isAlive());
        }
        await().atMost(Campaign.PATIENCE)
                .ignoreExceptions()
                .until(() -> primary().value("SELECT 1"), "1"::equals);
    }

    void crashStandby(Runnable meanwhile) throws IOException {
        crash(standby);
        meanwhile.run();
        standby.start();
        running.add(standby);
    }

    void cutStandby() {
        replication.cut();
    }

    /** The pods reach the new primary at once, before it has a standby. */
    void failOver() throws IOException, SQLException {
        TestServer old = primary;
        crash(old);
        leadTo(0);
        addresses.forEach(address -> address.redirect(standby.port()));
        standby.promote();
        primary = standby;
        standby = old;
        leadTo(primary.port());
        replication.restore();
        standby.rebuildFrom(primary);
        running.add(standby);
    }

    void awaitStandby() {
        replication.restore();
        await("a synchronous standby")
                .atMost(Campaign.PATIENCE)
                .until(
                        () -> primary().value("SELECT sync_state FROM pg_stat_replication WHERE state = 'streaming'"),
                        "sync"::equals);
    }

    @Override
    public void close() throws IOException {
        replication.close();
        for (TestServer server : List.copyOf(running)) {
            crash(server);
        }
    }

    private void crash(TestServer server) throws IOException {
        running.remove(server);
        server.crash();
    }

    /** @param port 0 for nowhere: the port of a stopped server may go to another program */
    private void leadTo(int port) {
        replication.redirect(port);
        addresses.forEach(address -> address.redirect(port));
    }
}
