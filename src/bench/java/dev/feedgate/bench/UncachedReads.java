package dev.feedgate.bench;

import dev.feedgate.bench.Comparison.Side;
import dev.feedgate.bench.Result.Target;
import java.util.function.IntFunction;

/** Reads that each cost a query. */
record UncachedReads(Rig rig) {
    private static final String ALL_MISSES =
            " Each request names another `Host`, which is part of the cache's key, and the pod's counters must show 99% misses or more.";

    Result pages() {
        return againstPgbench("pages", RandomReads.tenantPages(rig.entries, rig.options.entries), Rig.CONNECTIONS)
                .result(
                        "Pages of 25 at random markers",
                        Target.atLeast(0.5),
                        "Forward pages of random tenants." + ALL_MISSES
                                + " pgbench runs the store's statement with the store's session settings, and joins the"
                                + " marker from two numbers. It can only take rows as text, so it receives each entry in"
                                + " hex, at twice the size; the gateway takes them in binary.");
    }

    Result catchUp() {
        return againstPgbench("catchup", RandomReads.catchUp(rig.entries, rig.options.entries), 8)
                .result(
                        "Catch-up, limit=1000, 8 connections",
                        Target.atLeast(0.5),
                        "Forward pages of the whole feed, from random markers." + ALL_MISSES
                                + " pgbench runs the store's statement, and receives each entry in hex.");
    }

    Result pagesAtScale() {
        return againstSmallLog("scale", size -> RandomReads.tenantPages(rig.entries, size))
                .result(
                        "An uncached page, as the log grows tenfold",
                        Target.atMost(1.3),
                        "The mean time of a page of 25 with 64 requests in flight." + ALL_MISSES);
    }

    Result searchAtScale() {
        return againstSmallLog("search", RandomReads::searches)
                .result(
                        "A search for one rid:, as the log grows tenfold",
                        Target.atMost(1.3),
                        "The mean time of a search of the whole feed that finds one entry, with 64 requests in flight."
                                + ALL_MISSES);
    }

    private Comparison againstPgbench(String name, RandomReads reads, int connections) {
        Database log = rig.log(rig.options.entries);
        try (GatewayPod pod = GatewayPod.start(rig, name, log)) {
            PageBaseline baseline = new PageBaseline(rig, pod, log, reads, connections);
            IntFunction<Wrk.Run> load = checkedLoad(pod, log, reads, connections);
            return Comparison.run(
                    rig.options,
                    "pages/s",
                    Side.jvm(rig.options, "gateway", seconds -> {
                        Wrk.Run run = load.apply(seconds);
                        return run.reading(run.perSecond());
                    }),
                    Side.pgbench(baseline::measure));
        }
    }

    private Comparison againstSmallLog(String name, IntFunction<RandomReads> readsOfSize) {
        int large = rig.options.entries;
        int small = large / 10;
        try (GatewayPod onLarge = GatewayPod.start(rig, name + "-large", rig.log(large));
                GatewayPod onSmall = GatewayPod.start(rig, name + "-small", rig.log(small))) {
            return Comparison.run(
                    rig.options,
                    "ms",
                    timed(onLarge, large, readsOfSize.apply(large)),
                    timed(onSmall, small, readsOfSize.apply(small)));
        }
    }

    /** The large log goes on getting faster for about a minute, so both sides warm up twice as long. */
    private Side timed(GatewayPod pod, int size, RandomReads reads) {
        IntFunction<Wrk.Run> load = checkedLoad(pod, rig.log(size), reads, Rig.CONNECTIONS);
        return new Side("%,d entries".formatted(size), 2 * rig.options.warmUp, seconds -> {
            Wrk.Run run = load.apply(seconds);
            return run.reading(1000.0 * Rig.CONNECTIONS / run.perSecond());
        });
    }

    private IntFunction<Wrk.Run> checkedLoad(GatewayPod pod, Database log, RandomReads reads, int connections) {
        double typicalBytes = reads.typicalBytes(rig.entries, pod);
        return seconds -> {
            Wrk.Run run = Sampler.during(
                    log,
                    session -> reads.sample(rig.entries, pod, session),
                    () -> reads.wrk(rig, connections).run(pod, seconds).requireNoRefusals());
            Sampler.requireSize(run, connections, typicalBytes);
            double misses = pod.missShare();
            Check.that(misses >= 0.99, "only %.1f%% of the pages missed the cache", 100 * misses);
            return run;
        };
    }
}
