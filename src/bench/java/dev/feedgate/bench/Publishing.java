package dev.feedgate.bench;

import static org.awaitility.Awaitility.await;

import dev.feedgate.bench.Comparison.Side;
import dev.feedgate.bench.Result.Target;
import dev.feedgate.support.PodBuilder;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;

/** Publishing as fast as 64 connections can, against the cheapest durable insert. */
record Publishing(Rig rig, int batch) {
    Result measure(String work, double target) {
        Options options = rig.options;
        Database log = rig.writableLog();
        int rowBytes = (int)
                log.number(
                        "SELECT avg(pg_column_size(stored.*))::integer FROM (SELECT * FROM entry ORDER BY position LIMIT 10000) AS stored");
        log.execute("CREATE TABLE IF NOT EXISTS plain (position bigserial, body text STORAGE PLAIN)");
        Pgbench pgbench = new Pgbench(options, log, Rig.CONNECTIONS, Map.of(), Map.of("body", "x".repeat(rowBytes)));
        try (GatewayPod pod = GatewayPod.start(rig, batch == 1 ? "publish" : "batch", log)) {
            return Comparison.run(
                            options,
                            "entries/s",
                            Side.jvm(options, "gateway", seconds -> publish(pod, log, seconds)),
                            Side.pgbench(seconds -> {
                                log.execute("TRUNCATE plain");
                                log.execute("CHECKPOINT");
                                return Reading.of(
                                        pgbench.perSecond("INSERT INTO plain (body) VALUES (:body);", seconds));
                            }))
                    .result(
                            work,
                            Target.atLeast(target),
                            "Onto a copy of the loaded log, with %.0f entries in a commit on average. The log must grow by what was acknowledged. pgbench commits one row of %,d bytes at a time, the size of a stored entry, to a table with no index. Each turn follows a checkpoint."
                                    .formatted(
                                            pod.metric("feedgate_commit_entries_sum")
                                                    / pod.metric("feedgate_commit_entries_count"),
                                            rowBytes));
        }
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
                .pollInterval(Duration.ofMillis(700))
                .until(() -> {
                    long head = log.number("SELECT position FROM log_head FOR SHARE");
                    return seen.getAndSet(head) == head;
                });
    }
}
