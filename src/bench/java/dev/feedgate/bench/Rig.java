package dev.feedgate.bench;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What the scenarios share: the options, the entries, and databases and pods, each made when it is first asked for. */
final class Rig {
    static final int CONNECTIONS = 64;

    /** Threads of wrk. */
    static final int LOAD_THREADS = Math.min(8, Math.max(2, Runtime.getRuntime().availableProcessors() / 2));

    /** More entry numbers than one thread of a writer can use. */
    static final long NUMBERS_PER_WRITER = 100_000_000;

    final Options options;
    final Postgres postgres;
    final Entries entries;
    final Issuer issuer;
    final Jar current;

    /** The current jar, and then the one beside it, if there is one. */
    final List<Jar> jars = new ArrayList<>();

    private final Map<Integer, Database> logs = new HashMap<>();
    private final Map<String, Database> scratch = new HashMap<>();
    private final Map<String, GatewayPod> pods = new HashMap<>();
    private final Map<List<Object>, Boolean> accepted = new HashMap<>();
    private @Nullable Scenario scenario;
    private long nextNumber = NUMBERS_PER_WRITER;

    Rig(Options options, Postgres postgres) {
        this.options = options;
        this.postgres = postgres;
        this.entries = new Entries(options.tenants(), options.format);
        this.issuer = new Issuer(options);
        this.current = Jar.current(options);
        jars.add(current);
        if (options.beside != null) {
            jars.add(Jar.beside(options.beside));
        }
    }

    void begin(Scenario next) {
        scenario = next;
    }

    Scenario scenario() {
        return requireNonNull(scenario);
    }

    /** The current jar, and the one beside it unless that lacks one of these settings. */
    List<Jar> jarsWith(Map<String, Object> settings) {
        return jars.stream()
                .filter(jar -> jar.equals(current) || accepts(jar, settings))
                .toList();
    }

    boolean accepts(Jar jar, Map<String, Object> settings) {
        return accepted.computeIfAbsent(List.of(jar, settings), absent -> GatewayPod.accepts(this, jar, settings));
    }

    /** The log of the entries 0 to {@code size - 1}. It is kept between runs, so nothing may be published to it. */
    Database log(int size) {
        return logs.computeIfAbsent(size, absent -> {
            String name = "entries_" + size + "_" + entries.tenants();
            if (options.reload || !postgres.has(name)) {
                // It gets its name last, so that an interrupted load is never reused.
                Database loading = postgres.create("loading");
                Loader.load(this, loading, size);
                postgres.rename(loading, name);
            }
            Database log = postgres.named(name);
            Check.that(
                    log.number("SELECT position - removed_through FROM log_head") == size,
                    "%s has changed since it was loaded; use --reload",
                    name);
            return log;
        });
    }

    /** A jar's own copy of a loaded log, so that what is published to it costs no other jar's pods anything. */
    Database copyOfLog(Jar jar, int size) {
        return scratch(jar, "copy", name -> postgres.copy(log(size), name));
    }

    /** A jar's own database, which is empty at first. */
    Database emptyLog(Jar jar) {
        return scratch(jar, "empty", postgres::create);
    }

    /** The pod that has this role, which stays warm for the group's further scenarios. */
    GatewayPod pod(Jar jar, String role, Database database, Map<String, Object> settings) {
        return pods.computeIfAbsent(
                jar.name() + "-" + role, absent -> GatewayPod.start(this, jar, role, database, settings));
    }

    void stopPod(Jar jar, String role) {
        requireNonNull(pods.remove(jar.name() + "-" + role)).close();
    }

    void stopPods() {
        pods.values().forEach(pod -> pod.program().process().destroy());
        pods.values().forEach(pod -> pod.program().close());
        pods.clear();
    }

    void requireHealthyPods() {
        pods.values().forEach(GatewayPod::requireHealthy);
    }

    /** Leaves nothing but the loaded logs. */
    void clear() {
        stopPods();
        scratch.values().forEach(database -> postgres.drop(database.name()));
        scratch.clear();
    }

    /** The first of a range of entry numbers that nobody has used. */
    long reserveNumbers(int writers) {
        long first = nextNumber;
        nextNumber += writers * NUMBERS_PER_WRITER;
        return first;
    }

    private Database scratch(Jar jar, String kind, Function<String, Database> make) {
        return scratch.computeIfAbsent(kind + "_" + jars.indexOf(jar), make);
    }
}
