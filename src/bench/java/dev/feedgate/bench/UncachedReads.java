package dev.feedgate.bench;

import dev.feedgate.bench.Comparison.Side;
import dev.feedgate.bench.Result.Target;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;

/** Reads that each cost a query. */
record UncachedReads(Rig rig) {
    /** A request may take 1.3 times as long on ten times the entries. */
    private static final Target AS_THE_LOG_GROWS = Target.atLeast(0.77);

    private static final String READS = "feedgate_page_reads_total";

    List<Result> pages() {
        return List.of(
                againstSmallLog(size -> RandomReads.tenantPages(rig.entries, size))
                        .result(
                                "Pages of 25 at random markers",
                                AS_THE_LOG_GROWS,
                                "Forward pages of random tenants, each under another `Host` so that it misses the cache, as the pod's counters must confirm, against the same on a tenth of the entries."));
    }

    List<Result> searches() {
        return List.of(
                againstSmallLog(RandomReads::searches)
                        .result(
                                "Searches for one rid:",
                                AS_THE_LOG_GROWS,
                                "Uncached searches of the whole feed that each find one entry, against the same on a tenth of the entries."));
    }

    List<Result> catchUp() {
        RandomReads reads = RandomReads.catchUp(rig.entries, rig.options.entries);
        return List.of(Comparison.run(rig, "pages/s", sides(reads, 8), null)
                .result(
                        "Catch-up, limit=1000",
                        null,
                        "Uncached forward pages of the whole feed from random markers, on 8 connections."));
    }

    GatewayPod pod(Jar jar, int size) {
        return rig.pod(jar, "log-" + size, rig.log(size), Map.of());
    }

    private Comparison againstSmallLog(IntFunction<RandomReads> readsOfSize) {
        int small = rig.options.fewerEntries();
        return Comparison.run(
                rig,
                "pages/s",
                sides(readsOfSize.apply(rig.options.entries), Rig.CONNECTIONS),
                side(rig.current, small, readsOfSize.apply(small), Rig.CONNECTIONS)
                        .named("%,d entries".formatted(small)));
    }

    private List<Side> sides(RandomReads reads, int connections) {
        Database log = rig.log(rig.options.entries);
        log.execute("CREATE EXTENSION IF NOT EXISTS pg_prewarm");
        log.execute("SELECT pg_prewarm(oid, 'read') FROM pg_class"
                + " WHERE relnamespace = 'public'::regnamespace AND relkind IN ('r', 'i')");
        return rig.jars.stream()
                .map(jar -> side(jar, rig.options.entries, reads, connections))
                .toList();
    }

    private Side side(Jar jar, int size, RandomReads reads, int connections) {
        GatewayPod pod = pod(jar, size);
        double typicalBytes = reads.typicalBytes(rig.entries, pod);
        return Side.of(pod, seconds -> {
            Wrk.Run run = Sampler.during(
                    rig.log(size),
                    session -> reads.sample(rig.entries, pod, session),
                    () -> reads.wrk(rig, connections).run(pod, seconds).requireNoRefusals());
            Sampler.requireSize(run, connections, typicalBytes);
            double misses = pod.metric(READS, "result=\"miss\"") / pod.metric(READS);
            Check.that(misses >= 0.99, "only %.1f%% of the pages cost a query", 100 * misses);
            return run.rate();
        });
    }
}
