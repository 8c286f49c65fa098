package dev.feedgate.bench;

import static org.awaitility.Awaitility.await;

import dev.feedgate.bench.Comparison.Side;
import dev.feedgate.bench.Result.Target;
import dev.feedgate.support.TestEvent;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Many readers of the largest pages at once. A pod that runs out of memory fails the scenario. */
record Crowd(Rig rig) {
    private static final int LIMIT = 1000;

    List<Result> measure() {
        int size = rig.options.entries;
        return List.of(
                measure(
                        "64 readers at limit=1000",
                        jar -> new UncachedReads(rig).pod(jar, size),
                        RandomReads.catchUp(rig.entries, size)),
                measure(
                        "64 readers of 9 MB pages",
                        this::withLargeEntries,
                        new RandomReads(RandomReads.Kind.WHOLE_PAGE, LIMIT, 1)));
    }

    /** Such pages strain the driver's direct memory rather than the heap. */
    private GatewayPod withLargeEntries(Jar jar) {
        String groups =
                IntStream.range(0, 750).mapToObj("group-%04d"::formatted).collect(Collectors.joining(" "));
        GatewayPod pod = rig.pod(jar, "large-entries", rig.emptyLog(jar), Map.of());
        for (int first = 0; first <= LIMIT; first += 50) {
            pod.publishBatch(IntStream.range(first, first + 50)
                    .mapToObj(number -> TestEvent.user(rig.entries.tenant(number))
                            .with("id", Entries.id(number))
                            .withProduct("groups", groups))
                    .toList());
        }
        return pod;
    }

    private Result measure(String work, Function<Jar, GatewayPod> podOf, RandomReads reads) {
        List<Side> sides = rig.jars.stream()
                .map(podOf)
                .map(pod -> new Side(pod.jar().name(), 0, pod, seconds -> crowd(pod, reads, 2 * seconds)))
                .toList();
        return Comparison.run(rig, 1, "MiB", sides, null)
                .result(
                        work + ": peak resident memory",
                        Target.atMost(512),
                        "The pod's highest since its start, after one round of twice the length, in which it may refuse requests with 503 but must not run out of memory.");
    }

    private Reading crowd(GatewayPod pod, RandomReads reads, int seconds) {
        Wrk.Run run = reads.wrk(rig, Rig.CONNECTIONS).run(pod, seconds);
        double shed = pod.answers(503);
        Check.that(run.refused() <= shed, "%d answers were errors, but only %.0f were 503", run.refused(), shed);
        Check.that(run.refused() < run.requests(), "every request was refused");
        // The pod must be of use afterwards.
        await().atMost(Duration.ofSeconds(30))
                .ignoreExceptions()
                .until(() -> pod.readIds(null, "?limit=" + LIMIT).size() == LIMIT);
        return Reading.of(pod.peakResident())
                .with("pages a second", (run.requests() - run.refused()) / run.seconds())
                .with("% refused", 100.0 * run.refused() / run.requests());
    }
}
