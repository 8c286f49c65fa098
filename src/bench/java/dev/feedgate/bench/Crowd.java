package dev.feedgate.bench;

import static org.awaitility.Awaitility.await;

import dev.feedgate.bench.Result.Target;
import dev.feedgate.support.TestEvent;
import java.time.Duration;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Many readers of the largest pages at once. Closing the pod fails the scenario if it ran out of memory. */
record Crowd(Rig rig) {
    private static final int LIMIT = 1000;

    Result onOrdinaryEntries() {
        int size = rig.options.entries;
        try (GatewayPod pod = GatewayPod.start(rig, "crowd", rig.log(size))) {
            return measure("64 readers at limit=1000", pod, RandomReads.catchUp(rig.entries, size));
        }
    }

    /** Such pages strain the driver's direct memory rather than the heap. */
    Result onLargeEntries() {
        String groups =
                IntStream.range(0, 750).mapToObj("group-%04d"::formatted).collect(Collectors.joining(" "));
        try (GatewayPod pod = GatewayPod.start(rig, "crowd-large", rig.emptyLog())) {
            for (int number = 0; number <= LIMIT; number++) {
                pod.publish(TestEvent.user(rig.entries.tenant(number))
                        .with("id", Entries.id(number))
                        .withProduct("groups", groups));
            }
            return measure("64 readers of 9 MB pages", pod, new RandomReads(RandomReads.Kind.WHOLE_PAGE, LIMIT, 1));
        } finally {
            rig.dropScratch();
        }
    }

    private Result measure(String work, GatewayPod pod, RandomReads reads) {
        Wrk.Run run = reads.wrk(rig, Rig.CONNECTIONS).run(pod, rig.options.warmUp + rig.options.seconds);
        double shed = pod.answers(503);
        Check.that(run.refused() <= shed, "%d answers were errors, but only %.0f were 503", run.refused(), shed);
        Check.that(run.refused() < run.requests(), "every request was refused");
        // The pod must be of use afterwards.
        await().atMost(Duration.ofSeconds(30))
                .ignoreExceptions()
                .until(() -> pod.readIds(null, "?limit=" + LIMIT).size() == LIMIT);
        return new Result(
                work + ": peak resident memory",
                Series.of("gateway", "MiB", DoubleStream.of(pod.peakResident())),
                null,
                Target.atMost(512),
                "The pod did not run out of memory. It sent %s pages a second, refused %,d of %,d requests with 503, and had %.0f MiB of live heap afterwards."
                        .formatted(
                                Series.figure((run.requests() - run.refused()) / run.seconds()),
                                run.refused(),
                                run.requests(),
                                pod.liveHeap()));
    }
}
