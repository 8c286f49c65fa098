package dev.feedgate.cli;

import static java.util.Objects.requireNonNullElse;

import dev.feedgate.client.Retry;
import dev.feedgate.feed.Refusal;
import dev.feedgate.format.Encodings;
import dev.feedgate.observe.OutageLog;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.file.FileSystemOptions;
import io.vertx.core.net.PemTrustOptions;
import io.vertx.ext.web.client.WebClientOptions;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of every command that calls a gateway: the caller's token, the certificates to trust, and retries. */
final class ClientOptions {
    /** The constructor of one of the Java clients. */
    interface Connector<C> {
        C connect(Vertx vertx, String url, @Nullable String token, Retry retry, WebClientOptions options);
    }

    static final Duration DEFAULT_RETRY_FOR = Duration.ofMinutes(1);
    private static final int MAX_FILE_BYTES = 1 << 20;

    @Option(
            names = "--token-file",
            paramLabel = "FILE",
            description = "Holds the token. Default: the variable FEEDGATE_TOKEN.")
    private @Nullable Path tokenFile;

    @Option(names = "--ca-file", paramLabel = "FILE", description = "PEM certificates to trust in place of the JVM's.")
    private @Nullable Path caFile;

    @Option(
            names = "--retry-for",
            paramLabel = "LENGTH",
            description =
                    "How long to retry a request after 429, 503 or a broken connection. Default: 1m, and without end while following a feed.")
    private @Nullable Duration retryFor;

    /** @param defaultRetryFor applies unless {@code --retry-for} is given */
    @SuppressWarnings("try") // Neither client's close can be interrupted.
    <C extends AutoCloseable, T> T withClient(
            Terminal terminal, Duration defaultRetryFor, String url, Connector<C> connector, Function<C, T> work) {
        Retry retry = new Retry(
                requireNonNullElse(retryFor, defaultRetryFor), trouble -> terminal.tell("retrying: " + trouble));
        Vertx vertx = Vertx.vertx(new VertxOptions()
                .setEventLoopPoolSize(1)
                .setFileSystemOptions(new FileSystemOptions().setClassPathResolvingEnabled(false)));
        try (C client = connect(vertx, url, token(terminal), retry, connector)) {
            return work.apply(client);
        } catch (Exception e) {
            throw Failure.of(e);
        } finally {
            vertx.close().await();
        }
    }

    private <C> C connect(Vertx vertx, String url, @Nullable String token, Retry retry, Connector<C> connector) {
        WebClientOptions options = new WebClientOptions();
        if (caFile != null) {
            PemTrustOptions trust = new PemTrustOptions().addCertValue(Buffer.buffer(read(caFile)));
            try {
                trust.getTrustManagerFactory(vertx);
            } catch (Exception e) {
                throw new Failure(Exit.FAILED, caFile + " holds no PEM certificate: " + OutageLog.describe(e));
            }
            options.setTrustOptions(trust);
        }
        try {
            return connector.connect(vertx, url, token, retry, options);
        } catch (IllegalArgumentException e) {
            throw new Failure(Exit.USAGE, OutageLog.describe(e));
        }
    }

    /** Returns the caller's token, or null if none is given. A plain Atom Hopper needs no token. */
    private @Nullable String token(Terminal terminal) {
        String token = tokenFile == null
                ? terminal.environment.getOrDefault("FEEDGATE_TOKEN", "").strip()
                : read(tokenFile);
        if (token.isEmpty() && tokenFile != null) {
            throw new Failure(Exit.FAILED, "the token file " + tokenFile + " is empty");
        }
        return token.isEmpty() ? null : token;
    }

    /** Reads a small file and strips the space around its text. A byte order mark decides the encoding. */
    static String read(Path file) {
        try (InputStream in = Files.newInputStream(file)) {
            return Encodings.decode(in.readNBytes(MAX_FILE_BYTES), null).strip();
        } catch (IOException e) {
            throw Failure.cannot("read " + file, e);
        } catch (Refusal notText) {
            throw new Failure(Exit.FAILED, "cannot read " + file + ": it is not UTF-8 text");
        }
    }
}
