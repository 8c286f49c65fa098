package dev.feedgate.auth.oidc;

import dev.feedgate.config.IssuerSettings;
import dev.feedgate.feed.Refusal;
import dev.feedgate.observe.OutageLog;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.vertx.core.AsyncResult;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.slf4j.LoggerFactory;

/** An issuer's current keys, which go on working while it is away. Any thread may use them. */
final class IssuerKeys {
    private static final Duration REFRESH_EVERY = Duration.ofMinutes(10);

    /** Anyone can send an unknown key id, so that causes a fetch only this often. */
    private static final Duration MIN_INTERVAL = Duration.ofSeconds(10);

    private final Vertx vertx;
    private final Context context;
    private final KeySource source;
    private final OutageLog outage;
    private final Counter succeeded;
    private final Counter failed;

    private volatile List<SigningKey> keys = List.of();

    /** The latest fetch, and whether it worked. */
    private CompletableFuture<Boolean> fetch = CompletableFuture.completedFuture(false);

    private long fetchedAt = System.nanoTime() - MIN_INTERVAL.toNanos();
    private long timer = -1;

    /** A pod that has never had the keys tries again soon, since the issuer may be starting too. */
    private long retryMillis = 1000;

    IssuerKeys(Vertx vertx, IssuerSettings settings, MeterRegistry metrics) {
        this.vertx = vertx;
        this.context = vertx.getOrCreateContext();
        this.source = new KeySource(vertx, settings);
        this.outage =
                new OutageLog(LoggerFactory.getLogger(IssuerKeys.class), "Fetching the keys of " + settings.url());
        this.succeeded = counter("ok", settings, metrics);
        this.failed = counter("error", settings, metrics);
    }

    List<SigningKey> current() {
        return keys;
    }

    /**
     * Fetches the keys unless that was done just now. Completes on the caller's context, or fails with a 503 if the
     * latest fetch did not work, since the issuer may then have keys that the pod cannot know.
     */
    Future<Void> refresh() {
        return Future.fromCompletionStage(fetchIfOlderThan(MIN_INTERVAL), vertx.getOrCreateContext())
                .compose(worked -> worked
                        ? Future.succeededFuture()
                        : Future.failedFuture(
                                Refusal.unavailable("the token's key is unknown, and its issuer cannot be reached")));
    }

    void fetchNow() {
        var unused = fetchIfOlderThan(Duration.ZERO);
    }

    private synchronized CompletableFuture<Boolean> fetchIfOlderThan(Duration age) {
        if (fetch.isDone() && System.nanoTime() - fetchedAt >= age.toNanos()) {
            fetchedAt = System.nanoTime();
            CompletableFuture<Boolean> begun = new CompletableFuture<>();
            fetch = begun;
            context.runOnContext(there -> source.fetch().onComplete(outcome -> {
                take(outcome);
                begun.complete(outcome.succeeded());
            }));
        }
        return fetch;
    }

    private void take(AsyncResult<List<SigningKey>> outcome) {
        long next;
        if (outcome.succeeded()) {
            replace(outcome.result());
            succeeded.increment();
            outage.worked();
            retryMillis = MIN_INTERVAL.toMillis();
            next = REFRESH_EVERY.toMillis();
        } else {
            failed.increment();
            outage.failed(OutageLog.describe(outcome.cause()));
            next = retryMillis;
            retryMillis = Math.min(2 * retryMillis, MIN_INTERVAL.toMillis());
        }
        vertx.cancelTimer(timer);
        timer = vertx.setTimer(next, due -> fetchNow());
    }

    /** A key that stays keeps its object, so the tokens that it has verified stay verified. */
    private void replace(List<SigningKey> fetched) {
        List<SigningKey> before = keys;
        List<SigningKey> after = fetched.stream()
                .map(key -> before.stream().filter(key::isSameAs).findFirst().orElse(key))
                .toList();
        keys = after;
        before.stream().filter(key -> !after.contains(key)).forEach(SigningKey::withdraw);
    }

    private static Counter counter(String result, IssuerSettings settings, MeterRegistry metrics) {
        return Counter.builder("feedgate.issuer.key.fetches")
                .description("Fetches of an issuer's keys")
                .tags("issuer", settings.url(), "result", result)
                .register(metrics);
    }
}
