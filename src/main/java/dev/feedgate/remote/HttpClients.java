package dev.feedgate.remote;

import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpClient;
import io.vertx.core.http.HttpClientOptions;
import io.vertx.core.http.HttpClosedException;
import io.vertx.core.http.PoolOptions;
import io.vertx.core.net.PemTrustOptions;
import java.nio.file.Path;
import java.time.Duration;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** How this package's clients keep their connections. */
final class HttpClients {
    static final String USER_AGENT = "feedgate";

    private HttpClients() {}

    /** @param caFile the PEM certificates to trust in place of the JVM's */
    static HttpClient create(
            Vertx vertx, Duration connectTimeout, int connections, int maxQueued, @Nullable Path caFile) {
        HttpClientOptions options = new HttpClientOptions()
                .setConnectTimeout((int) connectTimeout.toMillis())
                // Shorter than the five seconds after which Apache closes an idle connection.
                .setKeepAliveTimeout(3)
                .setMaxHeaderSize(32 << 10);
        if (caFile != null) {
            options.setTrustOptions(new PemTrustOptions().addCertPath(caFile.toString()));
        }
        return vertx.httpClientBuilder()
                .with(options)
                .with(new PoolOptions().setHttp1MaxSize(connections).setMaxWaitQueueSize(maxQueued))
                // The call reports a broken connection; without a handler, Vert.x would log it too.
                .withConnectHandler(connection -> connection.exceptionHandler(reported -> {}))
                .build();
    }

    /** Some servers close a kept connection unannounced, so a call that met a closed one is sent once more. */
    static <T> Future<T> retryIfClosed(Supplier<Future<T>> call) {
        return Future.succeededFuture()
                .compose(begun -> call.get())
                .recover(cause -> cause instanceof HttpClosedException ? call.get() : Future.failedFuture(cause));
    }
}
