package dev.feedgate.bench;

import dev.feedgate.bench.Comparison.Side;
import dev.feedgate.bench.Result.Target;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;

/** How soon a revocation that one pod takes makes another refuse the token. */
record Revoking(Rig rig) {
    private static final int PER_SECOND = 100;
    private static final Duration PATIENCE = Duration.ofSeconds(10);

    List<Result> measure() {
        Comparison comparison = Comparison.run(
                rig,
                "ms",
                rig.jarsWith(rig.issuer.settings()).stream().map(this::side).toList(),
                null);
        return List.of(comparison
                .against(Delivery.publishes(comparison))
                .result(
                        "Publishing a revocation to 401 on another pod, p99",
                        Target.atMost(3),
                        "One pod takes %d revocations a second, each of the session of a token that the other pod has just let pass and is asked about again every millisecond from the 201 on, and both times start when the publish is sent."
                                .formatted(PER_SECOND)));
    }

    private Side side(Jar jar) {
        GatewayPod checking = TokenChecks.checkingPod(rig, jar);
        GatewayPod writing = rig.pod(jar, "revoking", rig.copyOfLog(jar, rig.options.entries), rig.issuer.settings());
        AtomicInteger revoked = new AtomicInteger();
        return new Side(jar.name(), writing.nextWarmUp(), checking, seconds -> {
            int first = revoked.getAndAdd(PER_SECOND * seconds);
            return revoke(writing, checking, first, rig.issuer.tokens(first, revoked.get()));
        });
    }

    private Reading revoke(GatewayPod writing, GatewayPod checking, int first, List<String> tokens) {
        tokens.forEach(token -> checking.check(token).expect(200));
        Latencies publishes = new Latencies();
        Latencies refusals = new Latencies();
        AtomicInteger next = new AtomicInteger();
        try (LoadClient proxy = new LoadClient(rig.options, checking, Rig.CONNECTIONS);
                OpenLoop loop = new OpenLoop(rig.options, writing)) {
            loop.start(PER_SECOND, (client, sentAt) -> {
                int index = next.getAndIncrement();
                if (index >= tokens.size()) {
                    return Future.succeededFuture();
                }
                return client.publish(rig.entries.revocation(Issuer.session(first + index)), 201)
                        .onSuccess(stored -> publishes.recordSince(sentAt))
                        .compose(stored -> untilRefused(proxy, tokens.get(index), sentAt))
                        .onSuccess(refused -> refusals.recordSince(sentAt));
            });
            Processes.pause(Duration.ofSeconds(tokens.size() / PER_SECOND));
        }
        return Delivery.reading(refusals, publishes);
    }

    private static Future<Void> untilRefused(LoadClient proxy, String token, long sentAt) {
        return proxy.check(token).compose(status -> {
            if (status == 401) {
                return Future.succeededFuture();
            }
            Check.that(
                    status == 200 && System.nanoTime() - sentAt < PATIENCE.toNanos(), "a revoked token got %d", status);
            return proxy.after(Duration.ofMillis(1)).compose(due -> untilRefused(proxy, token, sentAt));
        });
    }
}
