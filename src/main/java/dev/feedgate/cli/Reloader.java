package dev.feedgate.cli;

import dev.feedgate.auth.Authenticator;
import dev.feedgate.config.AuthSettings;
import dev.feedgate.config.HttpSettings;
import dev.feedgate.config.Settings;
import dev.feedgate.http.HttpVerticle;
import dev.feedgate.http.ServerCertificate;
import io.vertx.core.Vertx;
import io.vertx.core.net.KeyCertOptions;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps a pod's static tokens and its certificate in step with their files, on a thread of its own. */
final class Reloader implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Reloader.class);
    private static final long POLL_MILLIS = 1000;

    private final List<WatchedFiles> watched = new ArrayList<>();
    private final ScheduledExecutorService thread = Executors.newSingleThreadScheduledExecutor(task -> {
        Thread daemon = new Thread(task, "reload");
        daemon.setDaemon(true);
        return daemon;
    });
    private @Nullable Path tokensFile;

    /** Call this before the verticles read the certificate, or a change in between would go unnoticed. */
    void watchCertificate(Vertx vertx, HttpSettings.Tls tls, List<HttpVerticle> verticles) {
        WatchedFiles.Loader loader = () -> {
            KeyCertOptions certificate = ServerCertificate.read(vertx, tls);
            verticles.forEach(verticle -> verticle.useCertificate(certificate).await());
            LOG.info("Read the TLS certificate again");
        };
        watched.add(new WatchedFiles("TLS certificate", () -> List.of(tls.certificate(), tls.key()), loader).inUse());
    }

    /** @param config null if the environment holds all settings */
    void watchTokens(
            AuthSettings atStart, @Nullable Path config, Map<String, String> environment, Authenticator authenticator) {
        tokensFile = atStart.tokensFile();
        Supplier<List<Path>> files = () -> Stream.concat(Stream.ofNullable(config), Stream.ofNullable(tokensFile))
                .toList();
        // A pipe cannot be read twice.
        if (!files.get().stream().allMatch(Files::isRegularFile)) {
            return;
        }
        watched.add(new WatchedFiles("static tokens", files, () -> {
            Settings settings = config == null ? Settings.parse("", environment) : Settings.load(config, environment);
            tokensFile = settings.auth().tokensFile();
            if (authenticator.replaceStaticTokens(settings.auth().tokens())) {
                LOG.info(
                        "Read the static tokens again: there are {} now",
                        settings.auth().tokens().size());
                settings.warnings().forEach(warning -> LOG.warn("Configuration warning: {}", warning));
            }
        }));
    }

    void start() {
        var unused = thread.scheduleWithFixedDelay(
                () -> watched.forEach(WatchedFiles::poll), POLL_MILLIS, POLL_MILLIS, TimeUnit.MILLISECONDS);
    }

    /** Does not wait for the files to be read. */
    void reload() {
        try {
            thread.execute(() -> watched.forEach(WatchedFiles::loadNow));
        } catch (RejectedExecutionException stopping) {
            // The pod is stopping, so the files need not be read again.
        }
    }

    @Override
    public void close() {
        thread.shutdown();
    }
}
