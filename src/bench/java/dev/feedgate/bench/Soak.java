package dev.feedgate.bench;

import static org.awaitility.Awaitility.await;

import dev.feedgate.bench.Result.Target;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Mixed load at a fixed rate on one pod, while retention removes entries as fast as they come. */
final class Soak {
    private static final int INTERVALS = 10;
    private static final int READS_PER_SECOND = 1000;

    /** Markers are drawn from this many of the latest entries, none of which is near expiry. */
    private static final int RECENT = 512;

    private record Interval(
            long second,
            double heap,
            long entries,
            Latencies.Interval read,
            Latencies.Interval publish,
            Latencies.Interval delivery) {
        static final String HEADING = """
                | Second | Live heap, MiB | Entries kept | Read, ms | Publish, ms | Delivery, ms |
                |--:|--:|--:|--:|--:|--:|""";

        String row() {
            return "| %d | %.1f | %,d | %s | %s | %s |"
                    .formatted(second, heap, entries, cell(read), cell(publish), cell(delivery));
        }

        private static String cell(Latencies.Interval times) {
            return Series.figure(times.median()) + " / " + Series.figure(times.p99());
        }
    }

    private final Rig rig;
    private final Duration interval;
    private final Duration retention;
    private final AtomicLongArray recent = new AtomicLongArray(RECENT);
    private final AtomicLong stored = new AtomicLong();

    Soak(Rig rig) {
        this.rig = rig;
        this.interval = Duration.ofSeconds(rig.options.soakSeconds / INTERVALS);
        this.retention = Duration.ofSeconds(Math.max(15, interval.toSeconds()));
    }

    List<Result> measure() {
        Database log = rig.emptyLog(rig.current);
        try (GatewayPod pod = GatewayPod.start(
                        rig, rig.current, "soak", log, Map.of("feed.retention", retention.toSeconds() + "s"));
                Publisher publisher = new Publisher(rig, pod, 1, number -> {
                    recent.set((int) (stored.get() % RECENT), number);
                    stored.incrementAndGet();
                });
                WaitingReaders readers = new WaitingReaders(rig, pod, publisher, rig.options.readers / 5);
                OpenLoop reads = new OpenLoop(rig.options, pod)) {
            readers.connect(log);
            publisher.start(Delivery.EVENTS_PER_SECOND);
            await().atMost(Duration.ofSeconds(60)).until(() -> stored.get() >= RECENT);
            warmUp(reads);

            System.out.println(Interval.HEADING);
            List<Interval> intervals = new ArrayList<>();
            for (int i = 1; i <= INTERVALS; i++) {
                Stream.of(reads.latencies, publisher.latencies(), readers.delays)
                        .forEach(Latencies::discard);
                Processes.pause(interval);
                Latencies.Interval read = reads.latencies.take();
                Latencies.Interval publish = publisher.latencies().take();
                Latencies.Interval delivery = readers.delays.take();
                long entries = log.number("SELECT count(*) FROM entry");
                intervals.add(new Interval(i * interval.toSeconds(), pod.liveHeap(), entries, read, publish, delivery));
                System.out.println(intervals.get(i - 1).row());
                // Lets the requests that the collection held up pass uncounted.
                Processes.pause(Duration.ofSeconds(1));
            }
            reads.finish();
            readers.requireDelivered(publisher.finish());
            double expired = pod.metric("feedgate_expired_entries_total");
            Check.that(expired > 0, "retention removed nothing");
            return results(intervals, WaitingReaders.spread(rig, rig.options.readers / 5), expired);
        }
    }

    /** Lasts until the log has reached its steady size. A cold pod could not take the full rate. */
    private void warmUp(OpenLoop reads) {
        int steps = 5;
        for (int step = 0; step < steps; step++) {
            reads.start(READS_PER_SECOND / steps, (client, sentAt) -> read(client));
            Processes.pause(retention.dividedBy(steps));
        }
    }

    private Future<?> read(LoadClient client) {
        ThreadLocalRandom random = ThreadLocalRandom.current();
        long number = recent.get(random.nextInt(RECENT));
        String id = Entries.id(number);
        String tenant = rig.entries.tenant(number);
        int choice = random.nextInt(1000);
        if (choice < 700) {
            return expect(client.read(tenant, "?marker=" + id), ids -> !ids.contains(id) && allOf(tenant, ids));
        }
        if (choice < 900) {
            return expect(client.read(tenant, ""), ids -> !ids.isEmpty() && allOf(tenant, ids));
        }
        if (choice < 950) {
            return expect(client.read(null, "?search=(cat=rid:" + Entries.resource(number) + ")"), List.of(id)::equals);
        }
        return expect(
                client.read(null, "?direction=backward&marker=" + id + (choice < 999 ? "" : "&limit=1000")),
                ids -> ids.indexOf(id) == 0);
    }

    private boolean allOf(String tenant, List<String> ids) {
        return ids.stream()
                .allMatch(id -> rig.entries.tenant(Entries.number(id)).equals(tenant));
    }

    private Future<?> expect(Future<String> page, Predicate<List<String>> right) {
        return page.map(body -> {
            List<String> ids = Entries.idsIn(body, rig.options.format);
            Check.that(right.test(ids), "a page held the wrong entries: %s", ids);
            return ids;
        });
    }

    private List<Result> results(List<Interval> intervals, String readers, double expired) {
        String method = """
                One pod on a log that starts empty, with a retention of %d s, which removed %,.0f entries. It takes %d \
                events and %,d reads a second (70%% forward polls, 20%% head pages, 5%% searches, 5%% pages of the whole \
                feed, one a second with `limit=1000`), and holds %s. After each interval a full collection is forced, \
                and its pause is left out of the times, which are median / p99.

                %s
                %s""".formatted(
                        retention.toSeconds(),
                        expired,
                        Delivery.EVENTS_PER_SECOND,
                        READS_PER_SECOND,
                        readers,
                        Interval.HEADING,
                        intervals.stream().map(Interval::row).collect(Collectors.joining("\n")));
        return List.of(
                drift("Soak: live heap, end against start", "MiB", intervals, Interval::heap, 1.1, method),
                drift(
                        "Soak: p99 of reads, end against start",
                        "ms",
                        intervals,
                        each -> each.read().p99(),
                        1.5,
                        "From the same run."));
    }

    private static Result drift(
            String work,
            String unit,
            List<Interval> intervals,
            ToDoubleFunction<Interval> value,
            double most,
            String method) {
        return new Comparison(
                        Series.of(
                                "last three intervals",
                                unit,
                                intervals.stream().skip(INTERVALS - 3).mapToDouble(value)),
                        Series.of(
                                "first three intervals",
                                unit,
                                intervals.stream().limit(3).mapToDouble(value)),
                        null)
                .result(work, Target.atMost(most), method);
    }
}
