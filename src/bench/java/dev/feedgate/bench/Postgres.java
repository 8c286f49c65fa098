package dev.feedgate.bench;

import dev.feedgate.config.DatabaseUrl;
import dev.feedgate.store.EmbeddedDatabase;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The one server that all pods share: the embedded PostgreSQL, set up for a log of gigabytes. */
final class Postgres implements AutoCloseable {
    private static final Map<String, String> SETTINGS = Map.of(
            "shared_buffers",
            "1GB",
            "max_wal_size",
            "4GB",
            "checkpoint_timeout",
            "15min",
            "shared_preload_libraries",
            "pg_stat_statements");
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
            Database own = new Postgres(first, Set.of()).own();
            own.execute("ALTER SYSTEM RESET ALL");
            settings.forEach((name, value) -> own.execute("ALTER SYSTEM SET " + name + " = '" + value + "'"));
        }
        Postgres postgres = new Postgres(EmbeddedDatabase.start(folder), settings.keySet());
        postgres.own().execute("CREATE EXTENSION IF NOT EXISTS pg_stat_statements");
        postgres.own().execute("SELECT pg_stat_statements_reset()");
        return postgres;
    }

    Database named(String name) {
        DatabaseUrl url = server.url();
        return new Database(url.host(), url.port(), url.user(), url.password(), name);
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

    /** The same database for another user, whose statements are counted apart. */
    Database asRole(Database database, String role) {
        DatabaseUrl url = server.url();
        if (own().number("SELECT count(*) FROM pg_roles WHERE rolname = ?", role) == 0) {
            own().execute("CREATE ROLE " + role + " SUPERUSER LOGIN PASSWORD '" + url.password() + "'");
        }
        return new Database(url.host(), url.port(), role, url.password(), database.name());
    }

    /** How many statements this database's user has sent to it so far. Those inside a function do not count. */
    long statements(Database database) {
        return own().number(
                        "SELECT coalesce(sum(calls), 0) FROM pg_stat_statements JOIN pg_database ON oid = dbid"
                                + " WHERE datname = ? AND userid = ?::regrole",
                        database.name(),
                        database.user());
    }

    /** The processor time so far of each client's session in this database, by its process id. */
    Map<String, Long> cpuNanosBySession(Database database) {
        Map<String, Long> nanos = new HashMap<>();
        for (String pid : own().column(
                        "SELECT pid FROM pg_stat_activity WHERE datname = ? AND backend_type = 'client backend'",
                        database.name())) {
            try {
                nanos.put(
                        pid,
                        Long.valueOf(Files.readString(Path.of("/proc", pid, "schedstat"))
                                .split(" ", 2)[0]));
            } catch (IOException ended) {
                // The benchmark's own sessions are short.
            }
        }
        return nanos;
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
