package dev.feedgate.warmup;

import com.github.benmanes.caffeine.cache.Ticker;
import dev.feedgate.auth.Authenticator;
import dev.feedgate.config.HttpSettings;
import dev.feedgate.config.Settings;
import dev.feedgate.feed.Anchor;
import dev.feedgate.feed.Feed;
import dev.feedgate.feed.PageQuery;
import dev.feedgate.format.Format;
import dev.feedgate.format.StoredEvent;
import dev.feedgate.http.Pod;
import dev.feedgate.limit.RateLimiter;
import dev.feedgate.observe.Metrics;
import dev.feedgate.observe.OutageLog;
import dev.feedgate.store.Page;
import dev.feedgate.store.Store;
import io.micrometer.core.instrument.MeterRegistry;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.net.PemTrustOptions;
import java.io.IOException;
import java.lang.management.CompilationMXBean;
import java.lang.management.ManagementFactory;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocketFactory;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/**
 * Sends requests to a starting pod until the JVM has compiled their code, or until {@code http.warmUp} has passed.
 *
 * <p>The requests come through the real port, and the pod recognises them by the addresses of their sockets. A second
 * {@link Pod} answers them. That pod has its own tokens, cache, limits and metrics, and cannot write to the store. The
 * warm-up therefore leaves no trace, and no other client can use its tokens. If the warm-up fails, it ends early and
 * the pod starts anyway.
 */
public final class WarmUp {
    private static final Logger LOG = LoggerFactory.getLogger(WarmUp.class);
    private static final int CONNECTIONS = 16;
    private static final int ROUNDS_ON_A_CONNECTION = 100;

    /**
     * The pod counts as warm once the JIT compiler has been busy for less than a twentieth of a period of this length.
     */
    private static final Duration QUIET = Duration.ofSeconds(2);

    private final Vertx vertx;
    private final Settings settings;
    private final Store store;
    private final Pod pod;
    private final int port;
    private final Set<SocketAddress> own = ConcurrentHashMap.newKeySet();
    private volatile boolean stopped;
    private long deadline;

    public WarmUp(Vertx vertx, Settings settings, Store store, Pod pod, int port) {
        this.vertx = vertx;
        this.settings = settings;
        this.store = store;
        this.pod = pod;
        this.port = port;
    }

    /** Starts the warm-up on its own thread. The future succeeds when the warm-up has ended, for whatever reason. */
    public Future<Void> start() {
        long began = System.nanoTime();
        deadline = began + settings.http().warmUp().toNanos();
        Promise<Void> done = Promise.promise();
        Thread thread = new Thread(
                () -> {
                    try {
                        long requests = run();
                        LOG.info(
                                "Warmed up with {} requests in {} ms",
                                requests,
                                TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - began));
                    } catch (Exception e) {
                        LOG.atLevel(stopped ? Level.DEBUG : Level.WARN)
                                .log("The warm-up ended early: {}", OutageLog.describe(e));
                    } finally {
                        done.tryComplete();
                    }
                },
                "warm-up");
        thread.setDaemon(true);
        thread.start();
        // The thread may be blocked when the time is up, and readiness must not wait for it.
        vertx.setTimer(settings.http().warmUp().toMillis(), over -> done.tryComplete());
        return done.future();
    }

    public void stop() {
        stopped = true;
    }

    private long run() throws Exception {
        Path keyFile = settings.auth().issuers().isEmpty() ? null : Files.createTempFile("feedgate-warm-up", ".json");
        try (Metrics metrics = new Metrics()) {
            Script script = new Script(someTenants(), keyFile);
            Settings made = script.settings();
            // The second pod is created inside a verticle, so that undeploying the verticle stops its timers and
            // clients.
            String twin = vertx.deployVerticle(context -> {
                        pod.divert(own, twin(made, metrics.registry()));
                        return Future.succeededFuture();
                    })
                    .await();
            try {
                return send(script);
            } finally {
                pod.divert(Set.of(), pod);
                vertx.undeploy(twin).await();
            }
        } finally {
            if (keyFile != null) {
                Files.deleteIfExists(keyFile);
            }
        }
    }

    private Pod twin(Settings made, MeterRegistry metrics) {
        return new Pod(
                vertx,
                made.withHttp(settings.http()),
                store.withoutWriter(),
                new Authenticator(vertx, made, store.view(), metrics),
                new RateLimiter(made.limits(), Ticker.systemTicker(), metrics),
                metrics);
    }

    private Set<String> someTenants() {
        Page newest = store.read(new PageQuery(Feed.WHOLE, Anchor.HEAD, false, 200, null), Format.JSON)
                .await();
        return newest.entries().stream()
                .map(entry -> StoredEvent.of(entry.rendering()).path("tenantId").asText())
                .filter(tenant -> tenant.matches("[\\w:-]+"))
                .collect(Collectors.toSet());
    }

    private long send(Script script) throws Exception {
        InetAddress host = InetAddress.getByName(settings.http().host());
        InetSocketAddress server =
                new InetSocketAddress(host.isAnyLocalAddress() ? InetAddress.getLoopbackAddress() : host, port);
        SSLSocketFactory tls = trustingOwnCertificate();
        CompilationMXBean compiler = ManagementFactory.getCompilationMXBean();
        long answered = 0;
        long compiled = compiler.getTotalCompilationTime();
        for (long since = System.nanoTime(); !isOver(); ) {
            answered += sendOnNewConnections(script, server, tls);
            if (System.nanoTime() - since > QUIET.toNanos()) {
                long before = compiled;
                compiled = compiler.getTotalCompilationTime();
                since = System.nanoTime();
                if (compiled - before < QUIET.toMillis() / 20) {
                    break;
                }
            }
        }
        return answered;
    }

    /** Returns how many requests were served. */
    private int sendOnNewConnections(Script script, InetSocketAddress server, @Nullable SSLSocketFactory tls)
            throws IOException {
        List<OwnConnection> connections = new ArrayList<>();
        int served = 0;
        try {
            while (connections.size() < CONNECTIONS) {
                connections.add(new OwnConnection(server, tls, own));
            }
            for (int round = 0; round < ROUNDS_ON_A_CONNECTION && !isOver(); round++) {
                served += sendOneOnEach(script, connections);
            }
            return served;
        } finally {
            for (OwnConnection connection : connections) {
                connection.close();
            }
        }
    }

    private static int sendOneOnEach(Script script, List<OwnConnection> connections) throws IOException {
        List<Script.Request> sent = new ArrayList<>();
        for (OwnConnection connection : connections) {
            Script.Request request = script.next();
            connection.send(request.text());
            sent.add(request);
        }
        int served = 0;
        for (int i = 0; i < sent.size(); i++) {
            OwnConnection.Answer answer = connections.get(i).receive();
            Script.Reader reader = sent.get(i).reader();
            if (reader != null) {
                reader.learn(answer);
            }
            served += answer.status() < 400 ? 1 : 0;
        }
        return served;
    }

    private boolean isOver() {
        return stopped || System.nanoTime() - deadline > 0;
    }

    private @Nullable SSLSocketFactory trustingOwnCertificate() throws Exception {
        HttpSettings.Tls tls = settings.http().tls();
        if (tls == null) {
            return null;
        }
        SSLContext context = SSLContext.getInstance("TLS");
        context.init(
                null,
                new PemTrustOptions()
                        .addCertPath(tls.certificate().toString())
                        .getTrustManagerFactory(vertx)
                        .getTrustManagers(),
                null);
        return context.getSocketFactory();
    }
}
