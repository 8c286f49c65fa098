package dev.feedgate.cli;

import com.github.benmanes.caffeine.cache.Ticker;
import dev.feedgate.auth.Authenticator;
import dev.feedgate.config.DatabaseUrl;
import dev.feedgate.config.HttpSettings;
import dev.feedgate.config.Settings;
import dev.feedgate.config.StartupException;
import dev.feedgate.http.AdminServer;
import dev.feedgate.http.GuardedTransport;
import dev.feedgate.http.HttpVerticle;
import dev.feedgate.http.Pod;
import dev.feedgate.limit.RateLimiter;
import dev.feedgate.limit.RateLimiterVerticle;
import dev.feedgate.observe.Metrics;
import dev.feedgate.observe.OutageLog;
import dev.feedgate.remote.NameLookups;
import dev.feedgate.source.SourceVerticle;
import dev.feedgate.store.EmbeddedDatabase;
import dev.feedgate.store.Store;
import dev.feedgate.store.StoreVerticle;
import dev.feedgate.warmup.WarmUp;
import io.micrometer.core.instrument.MeterRegistry;
import io.vertx.core.DeploymentOptions;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.file.FileSystemOptions;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One running pod: its parts, started and stopped in order. Its methods block. */
public final class Gateway implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Gateway.class);

    private final Settings settings;
    private final Metrics metrics = new Metrics();
    private final GuardedTransport transport = new GuardedTransport();
    private final Reloader reloader = new Reloader();
    private final Vertx vertx;
    private final Store store;

    /** What {@link #close} has to do, the last started first. */
    private final Deque<Runnable> stops = new ArrayDeque<>();

    private Future<Void> connected = Future.succeededFuture();
    private Future<Void> ready = Future.succeededFuture();
    private int port;
    private int adminPort;

    private Gateway(Settings settings) {
        this.settings = settings;
        // One loop for each HTTP verticle, and one each for the admin port, the store, the limiter and the sources.
        vertx = Vertx.builder()
                .withTransport(transport)
                .with(new VertxOptions()
                        .setEventLoopPoolSize(cores() + 4)
                        .setWorkerPoolSize(2)
                        .setAddressResolverOptions(NameLookups.options())
                        .setFileSystemOptions(new FileSystemOptions()
                                .setClassPathResolvingEnabled(false)
                                .setFileCachingEnabled(false)))
                .build();
        store = new Store(vertx);
        stops.push(metrics::close);
        stops.push(() -> vertx.close().await());
    }

    /** Returns once the ports are open. Until the database is there, requests get 503. */
    public static Gateway start(Settings settings) {
        return start(settings, (reloader, authenticator) -> {});
    }

    /**
     * Like {@link #start(Settings)}, for settings that came from a file and an environment. The pod reads its static
     * tokens from there again when they change.
     *
     * @param file null if there was no file
     */
    public static Gateway start(Settings settings, @Nullable Path file, Map<String, String> environment) {
        return start(
                settings,
                (reloader, authenticator) -> reloader.watchTokens(settings.auth(), file, environment, authenticator));
    }

    private static Gateway start(Settings settings, BiConsumer<Reloader, Authenticator> watchTokens) {
        Gateway gateway = new Gateway(settings);
        try {
            gateway.startParts(watchTokens);
            return gateway;
        } catch (RuntimeException failure) {
            gateway.close();
            throw failure;
        }
    }

    /**
     * Succeeds when the pod first reaches its database. Fails with a {@link StartupException} if the database cannot be
     * used.
     */
    public Future<Void> connected() {
        return connected;
    }

    /** Like {@link #connected}, but also waits for the warm-up. */
    public Future<Void> ready() {
        return ready;
    }

    public int port() {
        return port;
    }

    public int adminPort() {
        return adminPort;
    }

    /** Has the static tokens and the TLS files read again, without waiting for that. */
    public void reload() {
        reloader.reload();
    }

    /**
     * Stops the pod in order. It turns unready, waits for the shutdown delay, ends the waiting readers, finishes the
     * requests in flight and their writes, and then leaves the database.
     */
    @Override
    public synchronized void close() {
        while (!stops.isEmpty()) {
            stops.pop().run();
        }
    }

    private void startParts(BiConsumer<Reloader, Authenticator> watchTokens) {
        MeterRegistry registry = metrics.registry();
        RateLimiter limiter = new RateLimiter(settings.limits(), Ticker.systemTicker(), registry);
        Authenticator authenticator = new Authenticator(vertx, settings, store.view(), registry);
        Pod pod = new Pod(vertx, settings, store, authenticator, limiter, registry);

        pod.setWarmingUp(!settings.http().warmUp().isZero());

        // The public port opens first, so that no probe can succeed before it does.
        HttpSettings http = settings.http();
        List<HttpVerticle> verticles =
                Stream.generate(() -> new HttpVerticle(pod)).limit(cores()).toList();
        watchTokens.accept(reloader, authenticator);
        if (http.tls() != null) {
            reloader.watchCertificate(vertx, http.tls(), verticles);
        }
        String httpDeployment = listening(
                "http",
                http.host(),
                http.port(),
                vertx.deployVerticle(verticles.iterator()::next, new DeploymentOptions().setInstances(cores())));
        port = verticles.get(0).port();

        Settings.Admin admin = settings.admin();
        adminPort = listening("admin", admin.host(), admin.port(), AdminServer.start(vertx, admin, pod, metrics));

        StoreVerticle storeVerticle = new StoreVerticle(vertx, store, database(), settings, registry);
        connected = storeVerticle.firstConnected();
        undeployOnClose(vertx.deployVerticle(storeVerticle).await());
        undeployOnClose(
                vertx.deployVerticle(new RateLimiterVerticle(limiter, store)).await());

        undeployOnClose(httpDeployment);
        reloader.start();
        stops.push(reloader::close);
        stops.push(() -> drain(pod));
        ready = http.warmUp().isZero() ? connected : warmUp(pod);

        // The sources stop first, so that another pod reads the sources while this one drains.
        if (!settings.sources().isEmpty()) {
            Sources sources = new Sources(vertx, settings, authenticator.keystoneServiceToken());
            undeployOnClose(vertx.deployVerticle(new SourceVerticle(settings, store, sources::create, registry))
                    .await());
        }
        LOG.info(
                "Listening on {}:{}, admin on {}:{}, with the {} transport",
                http.host(),
                port,
                admin.host(),
                adminPort,
                transport.name());
    }

    private Future<Void> warmUp(Pod pod) {
        WarmUp warmUp = new WarmUp(vertx, settings, store, pod, port);
        stops.push(warmUp::stop);
        return connected.compose(there -> warmUp.start()).onSuccess(warm -> pod.setWarmingUp(false));
    }

    private DatabaseUrl database() {
        DatabaseUrl url = settings.database().url();
        if (url != null) {
            return url;
        }
        EmbeddedDatabase embedded = EmbeddedDatabase.start(settings.database().embeddedDir());
        stops.push(embedded::close);
        embedded.keepRunning();
        LOG.info(
                "Started the embedded database in {}",
                settings.database().embeddedDir().toAbsolutePath());
        return embedded.url();
    }

    private void drain(Pod pod) {
        pod.startDraining();
        Duration delay = settings.http().drainDelay();
        // The delay gives balancers time to stop sending traffic. A pod that was never ready has none to wait for.
        if (ready.succeeded() && !delay.isZero()) {
            LOG.info("Draining: serving for another {} ms", delay.toMillis());
            vertx.timer(delay.toMillis()).await();
        }
    }

    private void undeployOnClose(String deployment) {
        stops.push(() -> vertx.undeploy(deployment).await());
    }

    private static <T> T listening(String section, String host, int port, Future<T> started) {
        return started.recover(cause -> Future.failedFuture(new StartupException(
                        "cannot listen on " + host + ":" + port + ", as the " + section + " settings ask (host, port"
                                + (section.equals("http") ? ", tls" : "") + "): " + OutageLog.describe(cause))))
                .await();
    }

    private static int cores() {
        return Runtime.getRuntime().availableProcessors();
    }
}
