package dev.feedgate.bench;

import dev.feedgate.store.EmbeddedDatabase;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The one server that gateway and baselines share: the embedded PostgreSQL, set up for a log of gigabytes. */
final class Postgres implements AutoCloseable {
    private static final Map<String, String> SETTINGS =
            Map.of("shared_buffers", "1GB", "max_wal_size", "4GB", "checkpoint_timeout", "15min");
    private static final List<String> ALSO_STATED =
            List.of("fsync", "synchronous_commit", "full_page_writes", "autovacuum");

    private final EmbeddedDatabase server;
    private final Set<String> changed;

    private Postgres(EmbeddedDatabase server, Set<String> changed) {
        this.server = server;
        this.changed = changed;
    }

    static Postgres start(Options options) {
        Map<String, String> settings = new TreeMap<>(SETTINGS);
        settings.putAll(options.postgres);
        Path folder = options.work.resolve("database");
        // Some settings take effect only at a start.
        try (EmbeddedDatabase first = EmbeddedDatabase.start(folder)) {
            Database own = new Database(first.url(), "postgres");
            own.execute("ALTER SYSTEM RESET ALL");
            settings.forEach((name, value) -> own.execute("ALTER SYSTEM SET " + name + " = '" + value + "'"));
        }
        return new Postgres(EmbeddedDatabase.start(folder), settings.keySet());
    }

    Database named(String name) {
        return new Database(server.url(), name);
    }

    boolean has(String name) {
        return own().number("SELECT count(*) FROM pg_database WHERE datname = ?", name) == 1;
    }

    Database create(String name) {
        drop(name);
        own().execute("CREATE DATABASE " + name);
        return named(name);
    }

    Database copy(Database original, String name) {
        drop(name);
        own().execute("CREATE DATABASE " + name + " TEMPLATE " + original.name() + " STRATEGY file_copy");
        return named(name);
    }

    void rename(Database database, String name) {
        drop(name);
        own().execute("ALTER DATABASE " + database.name() + " RENAME TO " + name);
    }

    void drop(String name) {
        own().execute("DROP DATABASE IF EXISTS " + name + " WITH (FORCE)");
    }

    String describe() {
        return "PostgreSQL " + show("server_version") + " over loopback TCP, with "
                + Stream.concat(ALSO_STATED.stream(), changed.stream())
                        .distinct()
                        .map(name -> "`" + name + "=" + show(name) + "`")
                        .collect(Collectors.joining(", "));
    }

    @Override
    public void close() {
        server.close();
    }

    private String show(String setting) {
        return own().column("SELECT current_setting(?)", setting).get(0);
    }

    private Database own() {
        return named("postgres");
    }
}
