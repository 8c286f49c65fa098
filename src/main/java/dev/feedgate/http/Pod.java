package dev.feedgate.http;

import dev.feedgate.auth.Authenticator;
import dev.feedgate.config.CheckSettings;
import dev.feedgate.config.HttpSettings;
import dev.feedgate.config.Settings;
import dev.feedgate.feed.EntryRules;
import dev.feedgate.http.check.CheckHandler;
import dev.feedgate.http.check.ExplainHandler;
import dev.feedgate.http.check.IntrospectionHandler;
import dev.feedgate.http.exchange.AccessControl;
import dev.feedgate.http.exchange.Capacity;
import dev.feedgate.http.exchange.FormReader;
import dev.feedgate.http.exchange.Readiness;
import dev.feedgate.http.exchange.RequestLog;
import dev.feedgate.http.logout.LogoutHandler;
import dev.feedgate.http.read.WaitingLimits;
import dev.feedgate.limit.RateLimiter;
import dev.feedgate.observe.Shedding;
import dev.feedgate.page.PageCache;
import dev.feedgate.store.Store;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.netty.util.NetUtil;
import io.vertx.core.Vertx;
import io.vertx.core.WorkerExecutor;
import io.vertx.core.http.HttpConnection;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.time.Clock;
import java.time.Duration;
import java.util.Comparator;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What a pod's HTTP verticles share, and hand to their handlers. All of it may be used from any thread. */
public final class Pod {
    final HttpSettings settings;
    final Store store;
    final AccessControl access;
    final Readiness readiness;
    final CheckHandler checks;
    final IntrospectionHandler introspection;
    final ExplainHandler explaining;
    final LogoutHandler logouts;
    final EntryRules rules;
    final PageCache pages;
    final WaitingLimits waitingLimits;
    final Capacity connections;
    final Capacity sendMemory;
    final Capacity uploadMemory;
    final RequestLog log;

    /** For work that would hold up an event loop: reading a batch, compressing a large page. */
    final WorkerExecutor workers;

    private record Diversion(Set<SocketAddress> clients, Pod to) {}

    private volatile @Nullable Diversion diversion;

    public Pod(
            Vertx vertx,
            Settings all,
            Store store,
            Authenticator authenticator,
            RateLimiter limiter,
            MeterRegistry metrics) {
        this.settings = all.http();
        this.store = store;
        access = new AccessControl(authenticator, limiter);
        readiness = new Readiness(
                store.view(),
                all.checks().stream()
                        .map(CheckSettings::staleFor)
                        .max(Comparator.naturalOrder())
                        .orElse(Duration.ZERO));
        checks = new CheckHandler(authenticator, access, metrics);
        FormReader forms = new FormReader(settings, metrics);
        introspection = new IntrospectionHandler(
                authenticator, access, forms, all.auth().tokenMemory() / 2, metrics);
        explaining = new ExplainHandler(authenticator, access, forms, store);
        logouts = new LogoutHandler(all, authenticator, store, forms, metrics);
        rules = new EntryRules(all.feed().messageTypes(), all.feed().listedTenants(), Clock.systemUTC());
        pages = new PageCache(vertx, store, settings.cacheMemory(), metrics);
        waitingLimits = new WaitingLimits(all.waiting(), metrics);
        connections = new Capacity(
                settings.maxConnections(), new Shedding(metrics, "connections", "this pod has too many connections"));
        sendMemory = new Capacity(
                settings.sendMemory(), new Shedding(metrics, "answers", "too many large answers are being sent"));
        uploadMemory = new Capacity(
                settings.uploadMemory(), new Shedding(metrics, "uploads", "too much is being published at once"));
        log = new RequestLog(all.log().access(), settings.trustedProxies(), metrics);
        workers = vertx.createSharedWorkerExecutor("feedgate-worker", 2);
        Gauge.builder("feedgate.http.connections", connections::used)
                .description("Open client connections")
                .register(metrics);
    }

    /** While it warms up, the pod serves requests and reports that it is not ready. */
    public void setWarmingUp(boolean warmingUp) {
        readiness.setWarmingUp(warmingUp);
    }

    /**
     * Lets another {@code Pod} answer new connections from these addresses. That keeps the warm-up's requests out of
     * this pod's metrics and limits. The caller may go on adding and removing addresses.
     */
    public void divert(Set<SocketAddress> clients, Pod to) {
        diversion = new Diversion(clients, to);
    }

    Pod answering(HttpConnection connection) {
        Diversion now = diversion;
        if (now == null || now.clients().isEmpty()) {
            return this;
        }
        InetAddress host = NetUtil.createInetAddressFromIpAddressString(
                connection.remoteAddress().hostAddress());
        return now.clients()
                        .contains(new InetSocketAddress(
                                host, connection.remoteAddress().port()))
                ? now.to()
                : this;
    }

    /** Turns the pod unready. It goes on serving, and asks clients to close their connections. */
    public void startDraining() {
        readiness.startDraining();
    }
}
