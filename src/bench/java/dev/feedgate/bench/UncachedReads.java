package dev.feedgate.bench;

import static org.awaitility.Awaitility.await;

import dev.feedgate.bench.Comparison.Side;
import dev.feedgate.bench.Result.Target;
import java.time.Duration;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;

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

    /** Closing the pod fails the scenario if it ran out of memory. */
    Result crowd() {
        Options options = rig.options;
        RandomReads reads = RandomReads.catchUp(rig.entries, options.entries);
        Database log = rig.log(options.entries);
        try (GatewayPod pod = GatewayPod.start(rig, "crowd", log)) {
            Wrk.Run run = reads.wrk(rig, Rig.CONNECTIONS).run(pod, options.warmUp + options.seconds);
            double shed = pod.answers(503);
            Check.that(run.refused() <= shed, "%d answers were errors, but only %.0f were 503", run.refused(), shed);
            Check.that(run.refused() < run.requests(), "every request was refused");
            // The pod must be of use afterwards.
            await().atMost(Duration.ofSeconds(30))
                    .ignoreExceptions()
                    .until(() -> pod.readIds(null, "?limit=1000").size() == 1000);
            return new Result(
                    "64 readers at limit=1000: peak resident memory",
                    Series.of("gateway", "MiB", DoubleStream.of(pod.peakResident())),
                    null,
                    Target.atMost(512),
                    "The pod did not run out of heap. It sent %s pages a second, refused %,d of %,d requests with 503, and had %.0f MiB of live heap afterwards."
                            .formatted(
                                    Series.figure((run.requests() - run.refused()) / run.seconds()),
                                    run.refused(),
                                    run.requests(),
                                    pod.liveHeap()));
        }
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

    private Side timed(GatewayPod pod, int size, RandomReads reads) {
        IntFunction<Wrk.Run> load = checkedLoad(pod, rig.log(size), reads, Rig.CONNECTIONS);
        return Side.jvm(rig.options, "%,d entries".formatted(size), seconds -> {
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
