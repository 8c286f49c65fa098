package dev.feedgate.http;

import dev.feedgate.auth.Authenticator;
import dev.feedgate.config.HttpSettings;
import dev.feedgate.config.Settings;
import dev.feedgate.feed.EntryRules;
import dev.feedgate.limit.RateLimiter;
import dev.feedgate.observe.Shedding;
import dev.feedgate.store.Store;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.vertx.core.Vertx;
import io.vertx.core.WorkerExecutor;
import java.time.Clock;

/** What a pod's HTTP verticles share. All of it may be used from any thread. */
public final class Pod {
    /** Longer than a view stays fresh, so that one slow check does not take the pod out of service. */
    private static final double UNREADY_AFTER_SECONDS = 1.5;

    final HttpSettings settings;
    final Store store;
    final Authenticator authenticator;
    final RateLimiter limiter;
    final EntryRules rules;
    final PageCache pages;
    final Seats seats;
    final Budget connections;
    final Budget sendMemory;
    final Budget uploadMemory;
    final RequestLog log;

    /** For work that would hold up an event loop: reading a batch, compressing a large page. */
    final WorkerExecutor workers;

    private volatile boolean draining;

    public Pod(
            Vertx vertx,
            Settings all,
            Store store,
            Authenticator authenticator,
            RateLimiter limiter,
            MeterRegistry metrics) {
        this.settings = all.http();
        this.store = store;
        this.authenticator = authenticator;
        this.limiter = limiter;
        rules = new EntryRules(all.feed().messageTypes(), all.feed().listedTenants(), Clock.systemUTC());
        pages = new PageCache(vertx, store, settings.cacheMemory(), metrics);
        seats = new Seats(all.waiting(), metrics);
        connections = new Budget(
                settings.maxConnections(), new Shedding(metrics, "connections", "this pod has too many connections"));
        sendMemory = new Budget(
                settings.sendMemory(), new Shedding(metrics, "answers", "too many large answers are being sent"));
        uploadMemory = new Budget(
                settings.uploadMemory(), new Shedding(metrics, "uploads", "too much is being published at once"));
        log = new RequestLog(all.log().access(), metrics);
        workers = vertx.createSharedWorkerExecutor("feedgate-worker", 2);
        Gauge.builder("feedgate.http.connections", connections::used)
                .description("Open client connections")
                .register(metrics);
    }

    /** Turns the pod unready. It goes on serving, and asks clients to close their connections. */
    public void startDraining() {
        draining = true;
    }

    boolean isDraining() {
        return draining;
    }

    boolean isReady() {
        return !draining && store.view().isConnected() && store.view().secondsSinceConfirmed() < UNREADY_AFTER_SECONDS;
    }
}
