package dev.feedgate.bench;

import static java.util.Objects.requireNonNull;
import static org.awaitility.Awaitility.await;

import dev.feedgate.bench.Comparison.Side;
import dev.feedgate.bench.FeedFollowers.Kind;
import dev.feedgate.bench.Result.Target;
import dev.feedgate.support.Client;
import dev.feedgate.support.Program;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A crowd of readers of the whole feed on one pod: how soon an event reaches them, and how the pod's checks fare. */
record FanOut(Rig rig, Kind kind) {
    private static final int CHECKS_PER_SECOND = 200;
    private static final Duration SETTLING = Duration.ofMillis(500);

    private static final String MEDIAN = Delivery.MEDIAN;
    private static final String CHECK = "p99 of a check in ms";
    private static final String LONE_PUBLISH = "median of a publish with no reader in ms";
    private static final String AFTER_PUBLISH = "median less that publish in ms";

    /**
     * @param checked whether a pod also gets checks during each turn
     * @param timesCommit whether each turn first times publishes with no reader connected
     */
    private record Load(int readers, int eventsPerSecond, boolean checked, boolean timesCommit) {}

    List<Result> measure() {
        int most = rig.options.readers;
        Load medium = new Load(most / 5, 100, true, false);
        Load large = new Load(most * 9 / 10, 100, true, false);
        Load small = new Load(Math.max(1, most / 20), 20, false, kind == Kind.STREAMS);
        Load few = new Load(Rig.CONNECTIONS, 100, false, false);
        for (Jar jar : jars()) {
            turn(pod(jar), medium, pod(jar).nextWarmUp());
        }

        Comparison uncrowded = compare(few, false);
        Comparison quiet = compare(small, true);
        Comparison busy = compare(medium, true);
        // The largest load comes last, so that it is the one whose recording --jfr leaves.
        Comparison crowded = compare(large, false);

        List<Result> results = new ArrayList<>();
        results.add(crowded.detail(CHECK, "ms")
                .result(
                        "Check beside " + name(large) + ", p99",
                        Target.atMost(20),
                        "The pod of the next row also gets %d checks of a known token a second, on schedule."
                                .formatted(CHECKS_PER_SECOND)));
        results.add(
                crowded.result(
                        "Delivery to " + name(large) + ", p99",
                        streamTarget(600),
                        "One pod takes the events on schedule and holds the readers, who all follow the whole feed. Times start when the publish is sent, and every reader must get every entry once. In a crowd of 1,000 or more, an even sample of 300 to 500 readers is timed."));
        results.add(busy.against(null).result("Delivery to " + name(medium) + ", p99", streamTarget(170), "The same."));
        if (busy.baseline() != null) {
            results.add(
                    busy.result(
                            "The same beside Nchan",
                            null,
                            "Nchan has a worker for each core and is sent one of the gateway's JSON entries with changing ids. It checks no tokens."));
        }
        results.add(withBaseline(quiet, MEDIAN)
                .result(
                        "Delivery to " + name(small) + ", median",
                        quiet.baseline() == null ? null : Target.atMost(1.1),
                        "The same, without the checks."));
        if (quiet.baseline() != null) {
            results.add(
                    withBaseline(quiet, AFTER_PUBLISH)
                            .result(
                                    "The same, less the time of a publish",
                                    null,
                                    "The median of a publish with no reader connected is taken off each side. For the gateway that is mostly the commit to disk, which Nchan does not have."));
        }
        results.add(uncrowded
                .detail(MEDIAN, "ms")
                .result(
                        "Delivery to " + name(few) + ", median",
                        null,
                        "The same, with too few readers to need a second slice."));
        return results;
    }

    private String name(Load load) {
        return "%,d %s at %d events a second".formatted(load.readers(), kind, load.eventsPerSecond());
    }

    private @Nullable Target streamTarget(int millis) {
        return kind == Kind.STREAMS ? Target.atMost(millis) : null;
    }

    private static Comparison withBaseline(Comparison comparison, String detail) {
        Series baseline = comparison.baseline();
        return comparison.detail(detail, "ms").against(baseline == null ? null : baseline.detail(detail, "ms"));
    }

    private List<Jar> jars() {
        return rig.jarsWith(rig.issuer.settings());
    }

    private GatewayPod pod(Jar jar) {
        return rig.pod(jar, "fan-out", rig.emptyLog(jar), rig.issuer.settings());
    }

    private Comparison compare(Load load, boolean withNchan) {
        System.out.println("  " + name(load));
        List<Side> sides = jars().stream()
                .map(this::pod)
                .map(pod -> new Side(pod.jar().name(), 0, pod, seconds -> turn(pod, load, seconds)))
                .toList();
        if (!withNchan || kind != Kind.STREAMS || !Nchan.isInstalled()) {
            return Comparison.run(rig, "ms", sides, null);
        }
        try (Nchan nchan = Nchan.start(rig.options)) {
            return Comparison.run(rig, "ms", sides, Side.cold("Nchan", seconds -> turn(nchan, load, seconds)));
        }
    }

    private Reading turn(GatewayPod pod, Load load, int seconds) {
        double lonePublish = timeLonePublish(load, () -> new Publisher(rig, pod, 1, number -> {}));
        String token = rig.issuer.tokens(0, 1).get(0);
        try (Publisher publisher = new Publisher(rig, pod, 1, number -> {});
                OpenLoop checks = new OpenLoop(rig.options, pod);
                FeedFollowers readers = new FeedFollowers(rig.options, kind, pod, publisher)) {
            readers.connect(load.readers(), newestId(pod));
            awaitWaiting(pod, load.readers());
            if (load.checked()) {
                checks.start(
                        CHECKS_PER_SECOND,
                        (client, sentAt) -> client.check(token).map(status -> {
                            Check.that(status == 200, "a check was answered with %d", status);
                            return status;
                        }));
            }
            Reading reading = deliver(pod.program(), publisher, readers, load, seconds, lonePublish, checks::finish);
            if (!load.checked()) {
                return reading;
            }
            Latencies.Interval check = checks.latencies.take();
            return reading.with(CHECK, check.p99()).with("median of a check in ms", check.median());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } finally {
            awaitWaiting(pod, 0);
        }
    }

    private Reading turn(Nchan nchan, Load load, int seconds) {
        GatewayPod pod = pod(rig.current);
        String id = newestId(pod);
        String entry = pod.get(Client.FEED + "/entries/urn:uuid:" + id)
                .expect(200)
                .text()
                .strip();
        Publisher.Sender sender = (client, number) -> client.post(entry.replace(id, Entries.id(number)));
        double lonePublish = timeLonePublish(load, () -> new Publisher(rig, nchan.client(), sender));
        try (Publisher publisher = new Publisher(rig, nchan.client(), sender);
                FeedFollowers readers = new FeedFollowers(rig.options, kind, nchan.client(), publisher)) {
            readers.connect(load.readers(), id);
            // Nchan answers a subscriber before the worker that owns the channel has heard of it.
            Processes.pause(SETTLING);
            return deliver(nchan.program(), publisher, readers, load, seconds, lonePublish, () -> {});
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static double timeLonePublish(Load load, Supplier<Publisher> newPublisher) {
        if (!load.timesCommit()) {
            return 0;
        }
        try (Publisher publisher = newPublisher.get()) {
            publisher.start(load.eventsPerSecond());
            Processes.pause(Duration.ofSeconds(1));
            return publisher.latencies().take().median();
        }
    }

    /** @param whenTimeIsUp stops any other load, so that the quiet while the last entries arrive does not flatter it */
    private static Reading deliver(
            Program server,
            Publisher publisher,
            FeedFollowers readers,
            Load load,
            int seconds,
            double lonePublish,
            Runnable whenTimeIsUp) {
        Duration cpuBefore = cpu(server);
        publisher.start(load.eventsPerSecond());
        Processes.pause(SETTLING);
        publisher.latencies().discard();
        readers.delays.discard();
        Processes.pause(Duration.ofSeconds(seconds).minus(SETTLING));
        LongSummaryStatistics published = publisher.finish().summaryStatistics();
        whenTimeIsUp.run();
        readers.requireDelivered(published);
        double cpuMicros = cpu(server).minus(cpuBefore).toNanos() / 1e3;
        Reading reading = Delivery.reading(readers.delays, publisher.latencies())
                .with("µs of its own CPU for each delivery", cpuMicros / published.getCount() / load.readers());
        return load.timesCommit()
                ? reading.with(LONE_PUBLISH, lonePublish)
                        .with(AFTER_PUBLISH, requireNonNull(reading.details().get(MEDIAN)) - lonePublish)
                : reading;
    }

    /** Includes the process's children, which for nginx do all the work. */
    private static Duration cpu(Program server) {
        return Stream.concat(
                        Stream.of(server.process().toHandle()), server.process().children())
                .flatMap(process -> process.info().totalCpuDuration().stream())
                .reduce(Duration.ZERO, Duration::plus);
    }

    private static String newestId(GatewayPod pod) {
        return pod.readIds(null, "?limit=1").stream().findFirst().orElse("last");
    }

    private static void awaitWaiting(GatewayPod pod, int readers) {
        await().atMost(Duration.ofSeconds(60)).until(() -> pod.metric("feedgate_waiting_readers") == readers);
    }
}
