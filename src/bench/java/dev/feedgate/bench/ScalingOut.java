package dev.feedgate.bench;

import dev.feedgate.bench.Comparison.Side;
import dev.feedgate.bench.Result.Target;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** What pods with waiting readers cost the database, as there are more of them and the events stay the same. */
record ScalingOut(Rig rig) {
    private static final int BATCH = 20;
    private static final String OF_READERS = "statements of the reading pods for each event";
    private static final String CPU = "µs of database CPU for each event";

    List<Result> measure() {
        List<Result> results = new ArrayList<>();
        for (int pods : List.of(1, 2, 4)) {
            // These figures hardly vary, and connecting the readers of several pods is slow.
            int rounds = pods == 1 ? rig.options.rounds : 1;
            Comparison comparison = Comparison.run(
                    rig,
                    rounds,
                    "statements",
                    rig.jars.stream().map(jar -> side(jar, pods)).toList(),
                    null);
            if (pods == 1) {
                results.add(comparison
                        .detail(OF_READERS, "statements")
                        .result(
                                "Database statements for each event, of a pod with waiting readers",
                                Target.atMost(0.25),
                                "All that `pg_stat_statements` counts for the role of a pod that holds %s, while another pod takes %d events a second in commits of %d."
                                        .formatted(
                                                WaitingReaders.spread(rig, readersOfPod()),
                                                Delivery.EVENTS_PER_SECOND,
                                                BATCH)));
            }
            String name = pods == 1 ? "1 reading pod" : pods + " reading pods";
            results.add(
                    comparison.result(
                            name + ": all statements for each event",
                            null,
                            "The same events, with that many readers on each pod, counting the publishing pod's statements too; 2 and 4 pods get one round."));
            results.add(
                    comparison
                            .detail(CPU, "µs")
                            .result(
                                    name + ": database CPU for each event",
                                    null,
                                    "The processor time of all those pods' sessions, as Linux counts it, without PostgreSQL's background processes."));
        }
        return results;
    }

    private int readersOfPod() {
        return 2 * rig.entries.tenants();
    }

    private Side side(Jar jar, int count) {
        Database log = rig.emptyLog(jar);
        Database ofReaders = rig.postgres.asRole(log, "reader");
        GatewayPod writing = rig.pod(jar, "writer", log, Map.of());
        List<GatewayPod> pods = IntStream.rangeClosed(1, count)
                .mapToObj(number -> rig.pod(jar, "reader-" + number, ofReaders, Map.of()))
                .toList();
        return new Side(jar.name(), 0, pods.get(0), seconds -> {
            List<WaitingReaders> readers = new ArrayList<>();
            try (Publisher publisher = new Publisher(rig, writing, BATCH, number -> {})) {
                pods.forEach(pod -> readers.add(new WaitingReaders(rig, pod, publisher, readersOfPod())));
                readers.forEach(each -> each.connect(log));
                return count(log, ofReaders, publisher, readers, seconds);
            } finally {
                readers.forEach(WaitingReaders::close);
            }
        });
    }

    private Reading count(
            Database log, Database ofReaders, Publisher publisher, List<WaitingReaders> readers, int seconds) {
        Postgres postgres = rig.postgres;
        long writerBefore = postgres.statements(log);
        long readersBefore = postgres.statements(ofReaders);
        Map<String, Long> cpuBefore = postgres.cpuNanosBySession(log);
        publisher.start(Delivery.EVENTS_PER_SECOND);
        Processes.pause(Duration.ofSeconds(seconds));
        readers.forEach(each -> each.requireDelivered(publisher.finish()));

        double events = (double) publisher.finish().count();
        long ofReading = postgres.statements(ofReaders) - readersBefore;
        long ofWriting = postgres.statements(log) - writerBefore;
        long cpu = postgres.cpuNanosBySession(log).entrySet().stream()
                .mapToLong(session -> session.getValue() - cpuBefore.getOrDefault(session.getKey(), 0L))
                .sum();
        Check.that(ofReading > 0 && ofWriting > 0 && cpu > 0, "PostgreSQL's work was not counted");
        return Reading.of((ofReading + ofWriting) / events)
                .with(OF_READERS, ofReading / events)
                .with(CPU, cpu / 1e3 / events);
    }
}
