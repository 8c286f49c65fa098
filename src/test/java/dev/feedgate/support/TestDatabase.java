package dev.feedgate.support;

import static org.awaitility.Awaitility.await;

import dev.feedgate.config.DatabaseUrl;
import dev.feedgate.store.EmbeddedDatabase;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.commons.io.FileUtils;

/** An empty database of its own in a real PostgreSQL, which all tests of a run share. */
public record TestDatabase(DatabaseUrl server, String name) {
    private static final AtomicInteger COUNT = new AtomicInteger();
    private static final DatabaseUrl SHARED = startShared();

    public static TestDatabase create() {
        TestDatabase database = new TestDatabase(SHARED, "feed_" + COUNT.incrementAndGet());
        database.maintenance().execute("CREATE DATABASE " + database.name);
        return database;
    }

    /** The server's own database, from which this one can be copied or dropped. */
    public TestDatabase maintenance() {
        return new TestDatabase(server, "postgres");
    }

    public String url() {
        return url(server.port());
    }

    /** The URL through a proxy or a pooler on loopback. */
    public String url(int port) {
        return "postgresql://%s:%s@127.0.0.1:%d/%s".formatted(server.user(), server.password(), port, name);
    }

    public Connection connect() throws SQLException {
        return DriverManager.getConnection(
                "jdbc:postgresql://127.0.0.1:" + server.port() + "/" + name, server.user(), server.password());
    }

    public void execute(String sql) {
        try (Connection connection = connect();
                Statement statement = connection.createStatement()) {
            statement.execute(sql);
        } catch (SQLException e) {
            throw new IllegalStateException(e);
        }
    }

    /** The first value of a query's first row. */
    public String value(String sql) {
        try (Connection connection = connect();
                Statement statement = connection.createStatement();
                ResultSet rows = statement.executeQuery(sql)) {
            return rows.next() ? rows.getString(1) : null;
        } catch (SQLException e) {
            throw new IllegalStateException(e);
        }
    }

    /** Removes the entries up to a position, as retention would. */
    public void expireThrough(long position) {
        execute("UPDATE entry SET published = published - interval '2 days' WHERE position <= " + position
                + "; SELECT expire_entries(86400000, 100000)");
    }

    /** The server process through which the pod that started first follows the log. */
    public ProcessHandle follower() {
        String pid = await().until(
                        () -> value("SELECT pid FROM pg_stat_activity WHERE datname = current_database()"
                                + " AND query LIKE 'WITH head AS%' ORDER BY backend_start"),
                        Objects::nonNull);
        return ProcessHandle.of(Long.parseLong(pid)).orElseThrow();
    }

    private static DatabaseUrl startShared() {
        try {
            Path folder = Files.createTempDirectory("feedgate-test");
            EmbeddedDatabase database = EmbeddedDatabase.start(folder);
            Runtime.getRuntime().addShutdownHook(new Thread(() -> {
                database.close();
                FileUtils.deleteQuietly(folder.toFile());
            }));
            return database.url();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
