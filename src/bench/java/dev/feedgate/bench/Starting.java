package dev.feedgate.bench;

import dev.feedgate.bench.Comparison.Side;
import dev.feedgate.bench.Result.Target;
import java.util.List;

/** How long the revocations in the log keep a starting pod from being ready. */
record Starting(Rig rig) {
    List<Result> measure() {
        rig.stopPods();
        List<Jar> jars = rig.jarsWith(rig.issuer.settings());
        int size = rig.options.entries;
        // This start stores the blocks again, for those that follow.
        Comparison first = Comparison.run(
                rig,
                1,
                "s",
                jars.stream()
                        .map(jar -> Side.cold(jar.name(), seconds -> {
                            rig.copyOfLog(jar, size)
                                    .execute("TRUNCATE revocation_block; DROP TABLE IF EXISTS revocation_summary;"
                                            + " DELETE FROM schema_step WHERE name = 'removed-revocations'");
                            return Reading.of(onLoadedLog(jar));
                        }))
                        .toList(),
                null);
        // Creating the schema is no part of the baseline.
        jars.forEach(this::onEmptyLog);
        Comparison later = Comparison.run(
                rig,
                "s",
                jars.stream()
                        .map(jar -> Side.cold(jar.name(), seconds -> {
                            double empty = onEmptyLog(jar);
                            double loaded = onLoadedLog(jar);
                            return Reading.of(loaded)
                                    .with("s on an empty log", empty)
                                    .with("s more", loaded - empty);
                        }))
                        .toList(),
                null);
        return List.of(
                later.result(
                        "A pod's start with %,d revocations".formatted(size),
                        null,
                        "From launching the JVM until `/readyz` gives 200, without `http.warmUp`, after which the pod must refuse tokens that the oldest and the newest entries revoke."),
                new Comparison(later.gateway().detail("s more", "s"), null, null)
                        .result(
                                "The same, less a start on an empty log",
                                Target.atMost(10),
                                "Each such start is paired with one on a log that has its schema and no entries."),
                first.result(
                        "The first start on a log without summaries",
                        null,
                        "One start with no stored summaries, so that the pod derives every revocation from the entries, as when issuers are first configured."));
    }

    private double onEmptyLog(Jar jar) {
        try (GatewayPod pod = GatewayPod.start(rig, jar, "start-empty", rig.emptyLog(jar), rig.issuer.settings())) {
            return pod.secondsUntilReady();
        }
    }

    private double onLoadedLog(Jar jar) {
        Database log = rig.copyOfLog(jar, rig.options.entries);
        try (GatewayPod pod = GatewayPod.start(rig, jar, "start", log, rig.issuer.settings())) {
            TokenChecks.requireRevocations(rig, pod);
            return pod.secondsUntilReady();
        }
    }
}
