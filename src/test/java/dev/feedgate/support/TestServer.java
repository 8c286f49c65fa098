package dev.feedgate.support;

import static org.awaitility.Awaitility.await;

import dev.feedgate.store.EmbeddedDatabase;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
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
        Path rules = folder.resolve("postgres/pg_hba.conf");
        Files.writeString(rules, Files.readString(rules).replace(ALLOW_REPLICATION + "\n", ""));
        start();
        append(rules, ALLOW_REPLICATION);
        database().execute("SELECT pg_reload_conf()");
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
        await().atMost(Duration.ofSeconds(30))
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

    @Override
    public void close() {
        server.close();
    }

    private static void append(Path file, String lines) throws IOException {
        Files.writeString(file, lines + "\n", StandardOpenOption.APPEND);
    }
}
