package dev.feedgate.bench;

import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What the scenarios share: the options, the entries, and the databases, each made when it is first asked for. */
final class Rig {
    static final int CONNECTIONS = 64;

    /** Threads of wrk and of pgbench. */
    static final int LOAD_THREADS = Math.min(8, Math.max(2, Runtime.getRuntime().availableProcessors() / 2));

    /** More entry numbers than one thread of a writer can use. */
    static final long NUMBERS_PER_WRITER = 100_000_000;

    private static final String SCRATCH = "scratch";

    final Options options;
    final Entries entries;

    private final Postgres postgres;
    private final Map<Integer, Database> logs = new HashMap<>();
    private @Nullable Database copy;
    private long nextNumber = NUMBERS_PER_WRITER;

    Rig(Options options, Postgres postgres) {
        this.options = options;
        this.postgres = postgres;
        this.entries = new Entries(options.tenants(), options.format);
    }

    /** The log of the entries 0 to {@code size - 1}. It is kept between runs, so nothing may be published to it. */
    Database log(int size) {
        return logs.computeIfAbsent(size, absent -> {
            String name = "log_" + size + "_" + entries.tenants();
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
            log.execute("CREATE EXTENSION IF NOT EXISTS pg_prewarm");
            log.execute("SELECT pg_prewarm(oid) FROM pg_class"
                    + " WHERE relnamespace = 'public'::regnamespace AND relkind IN ('r', 'i')");
            return log;
        });
    }

    /** A copy of the full log, shared by this run's scenarios that publish. */
    Database writableLog() {
        if (copy == null) {
            copy = postgres.copy(log(options.entries), SCRATCH);
        }
        return copy;
    }

    Database emptyLog() {
        copy = null;
        return postgres.create(SCRATCH);
    }

    void dropScratch() {
        copy = null;
        postgres.drop(SCRATCH);
    }

    /** The first of a range of entry numbers that nobody has used. */
    long reserveNumbers(int writers) {
        long first = nextNumber;
        nextNumber += writers * NUMBERS_PER_WRITER;
        return first;
    }
}
