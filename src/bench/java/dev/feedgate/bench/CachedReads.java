package dev.feedgate.bench;

import dev.feedgate.bench.Comparison.Side;
import dev.feedgate.bench.Result.Target;
import dev.feedgate.bench.TenantReads.Kind;
import dev.feedgate.support.Answer;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;

/** Reads that a pod should answer from memory, over all tenants and while their feeds grow. */
record CachedReads(Rig rig) {
    private static final int FIRST_SECONDS = 2;

    List<Result> polls() {
        return List.of(againstBare(Kind.POLLS)
                .result(
                        "Empty forward polls",
                        Target.atLeast(0.75),
                        "Every tenant in turn polls from its newest entry with its own token while %d events a second arrive, and the bare server replays the gateway's headers and body for each tenant, with no events."
                                .formatted(rig.options.events))
                .tolerating(0.05));
    }

    List<Result> headPages() {
        return List.of(againstBare(Kind.HEAD)
                .result(
                        "Head pages of 25",
                        Target.atLeast(0.8),
                        "As for the polls, but each tenant reads its head page."));
    }

    List<Result> onNewPod() {
        String warmUp = rig.options.settings.getOrDefault("http.warmUp", rig.options.image.warmUp());
        Side warm = warmSide(rig.current, Kind.POLLS).named("a warm pod");
        return List.of(Comparison.run(
                        rig,
                        "requests/s",
                        rig.jars.stream().map(jar -> newPodSide(jar, warmUp)).toList(),
                        warm)
                .result(
                        "A new pod's polls in its first 2 s",
                        Target.atLeast(0.4),
                        "The same polls begin as soon as `/readyz` gives 200, on a new pod each round, with `http.warmUp: %s` if the jar has that setting."
                                .formatted(warmUp)));
    }

    private Comparison againstBare(Kind kind) {
        List<Side> sides = rig.jars.stream().map(jar -> warmSide(jar, kind)).toList();
        TenantReads reads = new TenantReads(rig, kind, log(rig.current));
        Map<String, Answer> answers = reads.answers(warmPod(rig.current));
        try (BareServer.Running bare = BareServer.start(rig.options, "bare", answers)) {
            return Comparison.run(rig, "requests/s", sides, Side.bare(rig.options, "bare Vert.x", seconds -> {
                reads.resetMarkers();
                Wrk.Run run = reads.onBare(bare, seconds);
                Sampler.requireSize(run, Rig.CONNECTIONS, meanBytes(answers));
                return run.rate();
            }));
        }
    }

    private Side warmSide(Jar jar, Kind kind) {
        GatewayPod pod = warmPod(jar);
        TenantReads reads = new TenantReads(rig, kind, log(jar));
        double typicalBytes = meanBytes(reads.answers(pod));
        AtomicBoolean warm = new AtomicBoolean();
        return Side.of(pod, seconds -> {
            reads.resetMarkers();
            TenantReads.Turn turn = reads.onGateway(pod, seconds);
            // A cold pod acknowledges so late that many polls find an entry.
            if (warm.getAndSet(true)) {
                Sampler.requireSize(turn.run(), Rig.CONNECTIONS, typicalBytes);
            }
            return turn.reading();
        });
    }

    private Side newPodSide(Jar jar, String warmUp) {
        Map<String, Object> warming = Map.of("http.warmUp", warmUp);
        Map<String, Object> settings = rig.accepts(jar, warming) ? warming : Map.of();
        TenantReads reads = new TenantReads(rig, Kind.POLLS, log(jar));
        return Side.cold(jar.name(), seconds -> {
            reads.resetMarkers();
            try (GatewayPod pod = GatewayPod.start(rig, jar, "new", log(jar), settings)) {
                return reads.onGateway(pod, FIRST_SECONDS).reading().with("s until ready", pod.secondsUntilReady());
            }
        });
    }

    private GatewayPod warmPod(Jar jar) {
        return rig.pod(jar, "reads", log(jar), Map.of());
    }

    private Database log(Jar jar) {
        return rig.copyOfLog(jar, rig.options.fewerEntries());
    }

    private static double meanBytes(Map<String, Answer> answers) {
        return answers.values().stream().mapToInt(Sampler::wireBytes).average().orElseThrow();
    }
}
