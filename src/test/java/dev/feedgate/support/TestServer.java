package dev.feedgate.support;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.feedgate.store.EmbeddedDatabase;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.stream.Stream;

/** A PostgreSQL of a test's own, which it may crash or replicate. */
public final class TestServer implements AutoCloseable {
    private static final String ALLOW_REPLICATION = "host replication all 127.0.0.1/32 scram-sha-256";

    private final Path folder;
    private EmbeddedDatabase server;

    public TestServer(Path folder) {
        this.folder = folder;
        start();
    }

    /** Each start takes another port. */
    public void start() {
        server = EmbeddedDatabase.start(folder);
    }

    /** Starts a primary again. With its own rules in place, a start would write, and so wait for the standby. */
    public void startAsPrimary() throws IOException {
        forbidReplication();
        start();
        allowReplication();
    }

    /** Makes this standby a primary, which another can stream from. */
    public void promote() throws IOException {
        assertThat(database().value("SELECT pg_promote()")).isEqualTo("t");
        allowReplication();
    }

    public int port() {
        return server.url().port();
    }

    public TestDatabase database() {
        return new TestDatabase(server.url(), "postgres");
    }

    public String log() throws IOException {
        return Files.readString(folder.resolve("postgres.log"));
    }

    /** Stops it with no checkpoint, so that it has to recover from its log. */
    public void crash() throws IOException {
        String pid =
                Files.readAllLines(folder.resolve("postgres/postmaster.pid")).get(0);
        ProcessHandle postmaster = ProcessHandle.of(Long.parseLong(pid)).orElseThrow();
        Signals.send("QUIT", postmaster);
        await().atMost(Duration.ofMinutes(2))
                .until(() -> postmaster.info().command().isEmpty());
        server.close();
    }

    /** Restarts this server to copy it, and starts the copy as a standby that streams from it through the link. */
    public TestServer replicate(Path copy, TcpProxy link) throws IOException {
        server.close();
        Files.copy(folder.resolve("password"), copy.resolve("password"));
        try (Stream<Path> paths = Files.walk(folder.resolve("postgres"))) {
            for (Path path : paths.toList()) {
                Files.copy(path, copy.resolve(folder.relativize(path)), StandardCopyOption.COPY_ATTRIBUTES);
            }
        }
        startAsPrimary();
        link.redirect(port());

        Files.createFile(copy.resolve("postgres/standby.signal"));
        append(
                copy.resolve("postgres/postgresql.conf"),
                "primary_conninfo = '" + database().url(link.port()) + "'\nwal_retrieve_retry_interval = 100ms");
        return new TestServer(copy);
    }

    /** Starts this stopped server as a standby, from a backup of the running one that was its standby before. */
    public void rebuildFrom(TestServer primary) throws IOException, SQLException {
        Path data = folder.resolve("postgres");
        try (Connection connection = primary.database().connect();
                Statement sql = connection.createStatement()) {
            sql.execute("SELECT pg_backup_start('standby', true)");
            DataDirectory.mirror(primary.folder.resolve("postgres"), data);
            try (ResultSet label = sql.executeQuery("SELECT labelfile FROM pg_backup_stop(false)")) {
                label.next();
                Files.writeString(data.resolve("backup_label"), label.getString(1));
            }
        }
        Files.createFile(data.resolve("standby.signal"));
        forbidReplication();
        start();
    }

    @Override
    public void close() {
        server.close();
    }

    private void allowReplication() throws IOException {
        append(folder.resolve("postgres/pg_hba.conf"), ALLOW_REPLICATION);
        database().execute("SELECT pg_reload_conf()");
    }

    private void forbidReplication() throws IOException {
        Path rules = folder.resolve("postgres/pg_hba.conf");
        Files.writeString(rules, Files.readString(rules).replace(ALLOW_REPLICATION + "\n", ""));
    }

    private static void append(Path file, String lines) throws IOException {
        Files.writeString(file, lines + "\n", StandardOpenOption.APPEND);
    }
}
