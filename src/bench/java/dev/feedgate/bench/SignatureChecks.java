package dev.feedgate.bench;

import dev.feedgate.bench.Comparison.Side;
import dev.feedgate.bench.Result.Target;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/** Checks that cost the pod a signature: good tokens of elliptic-curve keys, and floods of forged tokens. */
final class SignatureChecks {
    private static final int FORGED_TOKENS = 200;
    private static final int KNOWN_TOKENS = 20;

    private final Rig rig;
    private final Options options;

    SignatureChecks(Rig rig) {
        this.rig = rig;
        this.options = rig.options;
    }

    /** Only the current jar takes part, because the baseline is its own rate for RS256. */
    List<Result> curves() {
        Map<String, Object> settings = new HashMap<>(rig.issuer.settings());
        settings.put("auth.tokenMemory", 0);
        GatewayPod pod = rig.pod(rig.current, "curves", rig.copyOfLog(rig.current, options.entries), settings);
        TokenChecks.requireRevocations(rig, pod);
        List<Result> results = Stream.of("ES256", "Ed25519")
                .map(algorithm -> Comparison.run(
                                rig,
                                "checks/s",
                                List.of(unseen(pod, algorithm, rig.issuer.tokensOf(algorithm, options.tokens))),
                                unseen(pod, "RS256", rig.issuer.tokens(0, options.tokens))
                                        .named("RS256"))
                        .result(
                                "Checks of %s tokens never seen before".formatted(algorithm),
                                Target.atLeast(0.55),
                                "%,d tokens go to a pod with `auth.tokenMemory: 0`, and the baseline is the same pod with the same claims signed with RS256."
                                        .formatted(options.tokens)))
                .toList();
        rig.stopPod(rig.current, "curves");
        return results;
    }

    /** RS256 is the quickest signature to verify, and ES512 is the slowest. */
    List<Result> floods() {
        return Stream.of("RS256", "ES512").map(this::flood).toList();
    }

    private Side unseen(GatewayPod pod, String algorithm, List<String> tokens) {
        Wrk wrk = Wrk.checking(rig, Issuer.CHECK, algorithm, tokens);
        return Side.of(pod, seconds -> wrk.run(pod, seconds).requireNoRefusals().rate());
    }

    private Result flood(String algorithm) {
        Wrk forger = Wrk.checking(rig, Issuer.CHECK, "forged", rig.issuer.forged(algorithm, FORGED_TOKENS));
        List<Side> sides = rig.jarsWith(rig.issuer.settings()).stream()
                .map(jar -> TokenChecks.checkingPod(rig, jar))
                .map(pod -> Side.of(pod, seconds -> knownBeside(forger, pod, seconds)))
                .toList();
        return Comparison.run(rig, "ms", sides, null)
                .result(
                        "Check of a known token beside a flood of forged %s tokens, p99".formatted(algorithm),
                        Target.atMost(50),
                        "wrk sends tokens with a known key id and a wrong signature on %d connections, as fast as they are refused, while one client checks known tokens one after another."
                                .formatted(Rig.CONNECTIONS));
    }

    private Reading knownBeside(Wrk forger, GatewayPod pod, int seconds) {
        List<String> known = rig.issuer.tokens(0, KNOWN_TOKENS);
        known.forEach(token -> pod.check(token).expect(200));
        CompletableFuture<Wrk.Run> flood = CompletableFuture.supplyAsync(() -> forger.run(pod, seconds));
        DoubleStream.Builder millis = DoubleStream.builder();
        for (int turn = 0; turn == 0 || !flood.isDone(); turn++) {
            long began = System.nanoTime();
            pod.check(known.get(turn % known.size())).expect(200);
            millis.add((System.nanoTime() - began) / 1e6);
        }
        Wrk.Run forged = flood.join();
        Check.that(forged.refused() == forged.requests(), "a forged token passed");
        double[] sorted = millis.build().sorted().toArray();
        return Reading.of(sorted[sorted.length * 99 / 100]).with("forged tokens a second", forged.perSecond());
    }
}
