package dev.feedgate.bench;

import static org.awaitility.Awaitility.await;

import dev.feedgate.bench.Comparison.Side;
import dev.feedgate.support.PodBuilder;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;

/** Publishing as fast as 64 connections can.  */
record Publishing(Rig rig, int batch) {
    private static final String COMMITS = "feedgate_commit_entries";

    List<Result> measure() {
        Comparison comparison = Comparison.run(
                rig, "entries/s", rig.jars.stream().map(this::side).toList(), null);
        String method =
                "Each jar publishes to a database of its own, whose tables are emptied and checkpointed before every turn and must then grow by what was acknowledged.";
        String work = batch > 1 ? "Publishing in batches of " + batch : "Publishing single entries";
        return List.of(comparison.result(work, null, method));
    }

    private Side side(Jar jar) {
        Database log = rig.emptyLog(jar);
        GatewayPod pod = rig.pod(jar, "publish", log, Map.of());
        return Side.of(pod, seconds -> {
            double entries = pod.metric(COMMITS + "_sum");
            double commits = pod.metric(COMMITS + "_count");
            return publish(pod, log, seconds)
                    .with(
                            "entries in a commit",
                            (pod.metric(COMMITS + "_sum") - entries) / (pod.metric(COMMITS + "_count") - commits));
        });
    }

    private Reading publish(GatewayPod pod, Database log, int seconds) {
        List<String> lines = new ArrayList<>(rig.entries.wrapping(batch));
        lines.addAll(rig.entries.templates());
        Wrk wrk = new Wrk(
                rig,
                "publish.lua",
                Rig.CONNECTIONS,
                Map.of(
                        "BATCH",
                        batch,
                        "TOKEN",
                        PodBuilder.PUBLISHER,
                        "TEMPLATES",
                        Processes.write(rig.options, "templates.txt", String.join("\n", lines) + "\n"),
                        "FIRST",
                        rig.reserveNumbers(Rig.LOAD_THREADS),
                        "NUMBERS",
                        Rig.NUMBERS_PER_WRITER));
        // To the pod this looks as if every entry had expired.
        log.execute("UPDATE log_head SET removed_through = position; TRUNCATE entry, tenant_entry");
        log.execute("CHECKPOINT");
        long before = log.number("SELECT position FROM log_head");
        Wrk.Run run = wrk.run(pod, seconds).requireNoRefusals();
        awaitQuiet(log);

        long stored = log.number("SELECT count(*) FROM entry WHERE position > ?", before);
        long acknowledged = run.requests() * batch;
        // wrk leaves without the answers that are under way.
        Check.that(
                stored >= acknowledged && stored <= acknowledged + (long) Rig.CONNECTIONS * batch,
                "%d entries were acknowledged and %d stored",
                acknowledged,
                stored);
        return run.reading(run.perSecond() * batch);
    }

    private static void awaitQuiet(Database log) {
        AtomicLong seen = new AtomicLong(-1);
        await().atMost(Duration.ofMinutes(2))
                .pollInterval(Duration.ofMillis(400))
                .until(() -> {
                    long head = log.number("SELECT position FROM log_head FOR SHARE");
                    return seen.getAndSet(head) == head;
                });
    }
}
