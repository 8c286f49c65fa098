package dev.feedgate.bench;

import dev.feedgate.bench.Comparison.Side;
import dev.feedgate.bench.Result.Target;
import dev.feedgate.support.Answer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;

/** A proxy's checks of JWTs, on a pod whose log is full of live revocations. */
final class TokenChecks {
    private static final String STATEMENTS = "database statements for each check";

    private final Rig rig;
    private final Options options;
    private final List<Jar> jars;
    private final List<String> tokens;
    private final Wrk wrk;

    TokenChecks(Rig rig) {
        this.rig = rig;
        this.options = rig.options;
        this.jars = rig.jarsWith(rig.issuer.settings());
        this.tokens = rig.issuer.tokens(0, options.tokens);
        this.wrk = Wrk.checking(rig, Issuer.CHECK, "known", tokens);
    }

    static GatewayPod checkingPod(Rig rig, Jar jar) {
        return rig.pod(jar, "checks", rig.copyOfLog(jar, rig.options.entries), rig.issuer.settings());
    }

    /** The figures count only if the pod knows the loaded revocations: of each kind, the oldest and the newest. */
    static void requireRevocations(Rig rig, GatewayPod pod) {
        pod.check(rig.issuer.revokedBy(Rig.NUMBERS_PER_WRITER - 1)).expect(200);
        LongStream.range(0, 20)
                .flatMap(number -> LongStream.of(number, rig.options.entries - 1 - number))
                .forEach(number -> Check.that(
                        pod.check(rig.issuer.revokedBy(number)).status() == 401,
                        "the token that entry %d revokes was not refused",
                        number));
    }

    List<Result> known() {
        List<Side> sides = jars.stream().map(this::knownSide).toList();
        Answer answer = checkingPod(rig, rig.current).check(tokens.get(0)).expect(200);
        try (BareServer.Running bare = BareServer.start(options, "bare", Map.of(Issuer.CHECK, answer))) {
            Side baseline = Side.bare(
                    options,
                    "bare Vert.x",
                    seconds -> wrk.run(bare.client(), bare.program(), seconds)
                            .requireNoRefusals()
                            .rate());
            return List.of(Comparison.run(rig, "checks/s", sides, baseline)
                    .result(
                            "Checks of %,d known tokens".formatted(tokens.size()),
                            Target.atLeast(0.6),
                            "RS256 tokens of %,d bytes with Keycloak's claims are checked in turn against %,d live revocations while the pod takes %d more a second, and the bare server gets the same requests and replays one of the gateway's answers."
                                    .formatted(tokens.get(0).length(), options.entries, options.events))
                    .tolerating(0.05));
        }
    }

    List<Result> unseen() {
        Map<String, Object> settings = new HashMap<>(rig.issuer.settings());
        settings.put("auth.tokenMemory", 0);
        BareVerifier verifier = new BareVerifier(rig.issuer.publicKey(), tokens);
        Comparison comparison = Comparison.run(
                rig,
                "checks/s",
                jars.stream().map(jar -> unseenSide(jar, settings)).toList(),
                new Side("JDK verification", (options.warmUp + 4) / 5, null, verifier::measure));
        jars.forEach(jar -> rig.stopPod(jar, "unseen"));
        return List.of(
                comparison.result(
                        "Checks of tokens never seen before",
                        Target.atLeast(0.5),
                        "The same %,d tokens go to a pod with `auth.tokenMemory: 0`, which remembers none and so verifies each every time, and the baseline is the JDK's `SHA256withRSA` on their decoded bytes, on all cores, with no HTTP and no load generator beside it."
                                .formatted(tokens.size())),
                comparison
                        .detail(STATEMENTS, "statements")
                        .result(
                                "Database statements for each such check",
                                Target.atMost(0.05),
                                "All that `pg_stat_statements` counts for that pod's role meanwhile, divided by the checks."));
    }

    private Side knownSide(Jar jar) {
        GatewayPod pod = checkingPod(rig, jar);
        requireRevocations(rig, pod);
        return Side.of(pod, seconds -> {
            try (SteadyPublisher revocations = new SteadyPublisher(
                    rig, pod, number -> rig.entries.revocation(Issuer.session(number)), number -> {})) {
                return wrk.run(pod, seconds)
                        .requireNoRefusals()
                        .rate()
                        .with(SteadyPublisher.ON_TIME, revocations.shareOnTime());
            }
        });
    }

    private Side unseenSide(Jar jar, Map<String, Object> settings) {
        Database log = rig.postgres.asRole(rig.copyOfLog(jar, options.entries), "unseen");
        GatewayPod pod = rig.pod(jar, "unseen", log, settings);
        requireRevocations(rig, pod);
        return Side.of(pod, seconds -> {
            long before = rig.postgres.statements(log);
            Wrk.Run run = wrk.run(pod, seconds).requireNoRefusals();
            return run.rate().with(STATEMENTS, (double) (rig.postgres.statements(log) - before) / run.requests());
        });
    }
}
