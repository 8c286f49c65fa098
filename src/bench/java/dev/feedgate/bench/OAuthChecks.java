package dev.feedgate.bench;

import dev.feedgate.bench.Comparison.Side;
import dev.feedgate.bench.Result.Target;
import dev.feedgate.support.PodBuilder;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;

/** The other ways to a verdict about a known token, each against the plain check of the same pod. */
final class OAuthChecks {
    private static final String CALLS = "calls to the issuer for each 1,000 checks";

    private final Rig rig;
    private final Options options;

    OAuthChecks(Rig rig) {
        this.rig = rig;
        this.options = rig.options;
    }

    /**
     * With the default {@code cacheFor} of a minute, a round of a few seconds might have no call in it. A tenth of the
     * tokens, with a tenth of that time, cause as many calls a second and spread them over every round.
     */
    List<Result> askingTheIssuer() {
        List<String> tokens = rig.issuer.tokens(0, options.tokens / 10);
        AtomicLong calls = new AtomicLong();
        Vertx vertx = Vertx.vertx(new VertxOptions().setEventLoopPoolSize(1));
        try {
            int port = vertx.createHttpServer()
                    .requestHandler(request -> request.end().onSuccess(read -> {
                        calls.incrementAndGet();
                        request.response().end("{\"active\":true}");
                    }))
                    .listen(0, "127.0.0.1")
                    .await()
                    .actualPort();
            Map<String, Object> askIssuer = Map.of(
                    "clientId",
                    "api",
                    "clientSecret",
                    "unchecked",
                    "url",
                    "http://127.0.0.1:" + port,
                    "cacheFor",
                    "6s");
            Map<String, Object> settings = new HashMap<>(rig.issuer.settings());
            settings.put(
                    "checks",
                    List.of(Issuer.check("api"), Issuer.check("asking").put("askIssuer", askIssuer)));
            GatewayPod pod = rig.pod(rig.current, "asking", rig.copyOfLog(rig.current, options.entries), settings);
            TokenChecks.requireRevocations(rig, pod);

            Wrk asking = Wrk.checking(rig, "/identity/check/asking", "asking", tokens);
            Side side = Side.of(pod, seconds -> {
                long before = calls.get();
                Wrk.Run run = asking.run(pod, seconds).requireNoRefusals();
                return run.rate().with(CALLS, 1000.0 * (calls.get() - before) / run.requests());
            });
            Comparison comparison = Comparison.run(rig, "checks/s", List.of(side), plainCheck(pod, tokens));
            Check.that(calls.get() >= tokens.size(), "the issuer was not asked about every token");
            rig.stopPod(rig.current, "asking");
            return List.of(
                    comparison.result(
                            "Checks of known tokens with askIssuer",
                            Target.atLeast(0.9),
                            "%,d tokens with `cacheFor: 6s` cause as many calls a second as ten times as many would with the default, and the issuer is a server on loopback that calls every token active at once."
                                    .formatted(tokens.size())),
                    comparison
                            .detail(CALLS, "calls")
                            .result("Calls to the issuer for each 1,000 such checks", null, "Counted by that server."));
        } finally {
            vertx.close().await();
        }
    }

    List<Result> introspection() {
        List<String> tokens = rig.issuer.tokens(0, options.tokens);
        GatewayPod pod = TokenChecks.checkingPod(rig, rig.current);
        Wrk wrk = Wrk.introspecting(rig, pod, "/identity/introspect/api", "the-api:" + PodBuilder.INTROSPECTOR, tokens);
        Side side = Side.of(pod, seconds -> requireActive(wrk.run(pod, seconds)).rate());
        return List.of(Comparison.run(rig, "answers/s", List.of(side), plainCheck(pod, tokens))
                .result(
                        "Introspection of known tokens",
                        Target.atLeast(0.5),
                        "The same %,d tokens are posted with Basic credentials, and each answer has the token's claims."
                                .formatted(tokens.size())));
    }

    /** An inactive token gets 200 too, but in an answer that is far shorter. */
    static Wrk.Run requireActive(Wrk.Run run) {
        Check.that(
                run.requireNoRefusals().bytesPerAnswer() > 700, "the answers are too short to have the tokens' claims");
        return run;
    }

    private Side plainCheck(GatewayPod pod, List<String> tokens) {
        Wrk wrk = Wrk.checking(rig, Issuer.CHECK, "plain", tokens);
        return Side.of(pod, seconds -> wrk.run(pod, seconds).requireNoRefusals().rate())
                .named("the plain check");
    }
}
