package dev.feedgate.bench;

import dev.feedgate.bench.Comparison.Side;
import dev.feedgate.bench.Result.Target;
import java.time.Duration;
import java.util.List;
import java.util.Map;

/** How soon an event that one pod takes reaches the readers who wait on another, and what they cost that pod. */
record Delivery(Rig rig) {
    static final int EVENTS_PER_SECOND = 200;

    static final String MEDIAN = "median in ms";

    private static final String PUBLISH = "p99 of the publish in ms";
    private static final String HEAP = "kB of heap for each reader";
    private static final String RESIDENT = "peak resident MiB";

    static Reading reading(Latencies effects, Latencies publishes) {
        Latencies.Interval effect = effects.take();
        Latencies.Interval publish = publishes.take();
        return Reading.of(effect.p99())
                .with(MEDIAN, effect.median())
                .with(PUBLISH, publish.p99())
                .with("median of the publish in ms", publish.median());
    }

    /** The current jar's publishes, from readings made by {@link #reading}. */
    static Series publishes(Comparison comparison) {
        return comparison.gateway().detail(PUBLISH, "ms").named("the publish");
    }

    List<Result> measure() {
        int readers = rig.options.readers;
        Comparison comparison =
                Comparison.run(rig, "ms", rig.jars.stream().map(this::side).toList(), null);
        return List.of(
                comparison
                        .against(publishes(comparison))
                        .result(
                                "Publish to delivery on another pod, p99",
                                Target.atMost(3),
                                "One pod holds %s, another takes %d events a second on schedule, both times start when the publish is sent, and every reader must get each of its entries once."
                                        .formatted(WaitingReaders.spread(rig, readers), EVENTS_PER_SECOND)),
                comparison
                        .detail(HEAP, "kB")
                        .result(
                                "Live heap for each waiting reader",
                                Target.atMost(7),
                                "What survives a full collection with those readers waiting, less what did just before they connected, in units of 1,000 bytes."),
                comparison
                        .detail(RESIDENT, "MiB")
                        .result(
                                "%,d waiting readers: peak resident memory".formatted(readers),
                                Target.atMost(512),
                                "That pod's highest since its start, without the kernel's socket buffers."));
    }

    /** The readers connect for each turn, since two jars' would need twice the open files. */
    private Side side(Jar jar) {
        Database log = rig.emptyLog(jar);
        GatewayPod writing = rig.pod(jar, "writer", log, Map.of());
        GatewayPod reading = rig.pod(jar, "reader", log, Map.of());
        return Side.of(reading, seconds -> {
            double idleHeap = reading.liveHeap();
            try (Publisher publisher = new Publisher(rig, writing, 1, number -> {});
                    WaitingReaders readers = new WaitingReaders(rig, reading, publisher, rig.options.readers)) {
                readers.connect(log);
                double heap = reading.liveHeap() - idleHeap;
                publisher.start(EVENTS_PER_SECOND);
                // A full collection shrinks the heap, which has to grow again.
                Processes.pause(Duration.ofSeconds(1));
                publisher.latencies().discard();
                readers.delays.discard();
                Processes.pause(Duration.ofSeconds(seconds));
                readers.requireDelivered(publisher.finish());
                return reading(readers.delays, publisher.latencies())
                        .with(HEAP, heap * (1 << 20) / 1000 / rig.options.readers)
                        .with(RESIDENT, reading.peakResident());
            }
        });
    }
}
