package dev.feedgate.bench;

import dev.feedgate.bench.Result.Target;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;

/** How soon an event that one pod takes reaches the readers who wait on another, and what they cost that pod. */
record Delivery(Rig rig) {
    static final int EVENTS_PER_SECOND = 200;

    List<Result> measure() {
        Options options = rig.options;
        Database log = rig.writableLog();
        try (GatewayPod writing = GatewayPod.start(rig, "delivery-writer", log);
                GatewayPod reading = GatewayPod.start(rig, "delivery-reader", log);
                Publisher publisher = new Publisher(rig, writing, number -> {});
                WaitingReaders readers = new WaitingReaders(rig, reading, publisher, options.readers)) {
            readers.connect(log);
            publisher.start(EVENTS_PER_SECOND);
            // At this rate the JVMs take longer to compile what they run.
            Processes.pause(Duration.ofSeconds(3L * options.warmUp));
            publisher.latencies().discard();
            readers.delays.discard();

            List<Reading> publishes = new ArrayList<>();
            List<Reading> deliveries = new ArrayList<>();
            for (int round = 1; round <= options.rounds; round++) {
                Processes.pause(Duration.ofSeconds(3L * options.seconds));
                publishes.add(take("publish", round, publisher.latencies()));
                deliveries.add(take("delivery", round, readers.delays));
            }
            long delivered = readers.requireDelivered(publisher.finish());
            return List.of(
                    new Result(
                            "Publish to delivery on another pod, p99",
                            new Series("delivery", "ms", deliveries),
                            new Series("the publish", "ms", publishes),
                            Target.atMost(3),
                            "One pod holds %s. Another takes %d events a second for the tenants in turn, sent on schedule whether or not earlier ones have been answered. Both times start when the publish is sent, so delivery includes the commit. Every reader got each of its entries once: %,d deliveries."
                                    .formatted(readers.spread(), EVENTS_PER_SECOND, delivered)),
                    new Result(
                            "%,d waiting readers: peak resident memory".formatted(options.readers),
                            Series.of("gateway", "MiB", DoubleStream.of(reading.peakResident())),
                            null,
                            Target.atMost(512),
                            "The pod that holds the readers, over its whole life, without the kernel's socket buffers. With all of them waiting, %.0f MiB of heap survived a full collection."
                                    .formatted(reading.liveHeap())));
        }
    }

    private static Reading take(String name, int round, Latencies latencies) {
        Latencies.Interval times = latencies.take();
        System.out.printf("  round %d  %-8s median %.1f ms, p99 %.1f ms%n", round, name, times.median(), times.p99());
        return new Reading(times.p99(), Map.of("median in ms", times.median()));
    }
}
