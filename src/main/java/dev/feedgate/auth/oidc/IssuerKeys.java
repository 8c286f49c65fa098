package dev.feedgate.auth.oidc;

import dev.feedgate.config.IssuerSettings;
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
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps an issuer's keys up to date. Any thread may call it.
 *
 * <p>Only a successful fetch replaces the keys, so known keys go on working while the issuer is away. One fetch runs
 * at a time, and tokens can cause at most one in ten seconds.
 */
final class IssuerKeys {
    private static final Duration REFRESH_EVERY = Duration.ofMinutes(10);

    /** Anyone can send a token that no known key signed, so such tokens cause a fetch only this often. */
    static final Duration MIN_INTERVAL = Duration.ofSeconds(10);

    private static final Logger LOG = LoggerFactory.getLogger(IssuerKeys.class);

    private final String issuer;
    private final Duration minInterval;
    private final Vertx vertx;
    private final Context context;
    private final KeySource source;
    private final OutageLog outage;
    private final Counter succeeded;
    private final Counter failed;

    private volatile List<SigningKey> keys = List.of();

    /** The latest fetch, and whether it worked. */
    private CompletableFuture<Boolean> fetch = CompletableFuture.completedFuture(false);

    /** The fetch that will begin next, if a caller is waiting for it. */
    private @Nullable CompletableFuture<Boolean> awaited;

    private long fetchedAt = System.nanoTime();
    private long timer = -1;
    private @Nullable String lastWarning;

    /** A pod that has never had the keys tries again soon, since the issuer may be starting too. */
    private long retryMillis = 1000;

    IssuerKeys(Vertx vertx, IssuerSettings settings, MeterRegistry metrics, Duration minInterval) {
        this.minInterval = minInterval;
        this.issuer = settings.url();
        this.vertx = vertx;
        this.context = vertx.getOrCreateContext();
        this.source = new KeySource(vertx, settings);
        this.outage = new OutageLog(LOG, "Fetching the keys of " + issuer);
        this.succeeded = counter("ok", settings, metrics);
        this.failed = counter("error", settings, metrics);
    }

    List<SigningKey> current() {
        return keys;
    }

    /**
     * Fetches the keys, unless a fetch began within the last ten seconds. The future completes on the caller's context,
     * and tells whether the latest fetch worked. If it failed, the issuer may have keys that the pod does not know.
     */
    Future<Boolean> refresh() {
        return onCallersContext(fetchIfOlderThan(minInterval));
    }

    /**
     * Like {@link #refresh}, but if the latest fetch began before the given time, waits until another is allowed.
     *
     * @param time a value of {@link System#nanoTime}
     */
    synchronized Future<Boolean> fetchBegunAfter(long time) {
        CompletableFuture<Boolean> latest = fetchIfOlderThan(minInterval);
        if (fetchedAt - time >= 0) {
            return onCallersContext(latest);
        }
        if (awaited == null) {
            awaited = new CompletableFuture<>();
            scheduleFetch(millisUntilAllowed());
        }
        return onCallersContext(awaited);
    }

    void fetchNow() {
        var unused = fetchIfOlderThan(Duration.ZERO);
    }

    private synchronized CompletableFuture<Boolean> fetchIfOlderThan(Duration age) {
        if (fetch.isDone() && System.nanoTime() - fetchedAt >= age.toNanos()) {
            fetchedAt = System.nanoTime();
            CompletableFuture<Boolean> begun = awaited == null ? new CompletableFuture<>() : awaited;
            awaited = null;
            fetch = begun;
            context.runOnContext(there -> source.fetch().onComplete(outcome -> finish(begun, outcome)));
        }
        return fetch;
    }

    private void finish(CompletableFuture<Boolean> finished, AsyncResult<KeySet> outcome) {
        long next;
        if (outcome.succeeded()) {
            replace(outcome.result().keys());
            warnOnce(outcome.result().warning());
            succeeded.increment();
            outage.worked();
            retryMillis = minInterval.toMillis();
            next = REFRESH_EVERY.toMillis();
        } else {
            failed.increment();
            outage.failed(OutageLog.describe(outcome.cause()));
            next = retryMillis;
            retryMillis = Math.min(2 * retryMillis, minInterval.toMillis());
        }
        finished.complete(outcome.succeeded());
        scheduleFetch(next);
    }

    private void warnOnce(@Nullable String warning) {
        if (warning != null && !warning.equals(lastWarning)) {
            LOG.warn("The keys of {} need attention: {}", issuer, warning);
        }
        lastWarning = warning;
    }

    /** The fetch comes sooner if a caller is waiting for it. */
    private synchronized void scheduleFetch(long millis) {
        vertx.cancelTimer(timer);
        timer = vertx.setTimer(awaited == null ? millis : Math.min(millis, millisUntilAllowed()), due -> fetchNow());
    }

    private long millisUntilAllowed() {
        return Math.max(1, minInterval.minusNanos(System.nanoTime() - fetchedAt).toMillis());
    }

    private Future<Boolean> onCallersContext(CompletableFuture<Boolean> outcome) {
        return outcome.isDone()
                ? Future.succeededFuture(outcome.join())
                : Future.fromCompletionStage(outcome, vertx.getOrCreateContext());
    }

    /**
     * A key that the issuer still publishes keeps its object, so the tokens that this key has verified stay verified.
     */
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
