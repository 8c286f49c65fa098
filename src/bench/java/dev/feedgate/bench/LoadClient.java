package dev.feedgate.bench;

import dev.feedgate.support.Client;
import dev.feedgate.support.PodBuilder;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.http.HttpClient;
import io.vertx.core.http.HttpClientOptions;
import io.vertx.core.http.HttpClientRequest;
import io.vertx.core.http.HttpClientResponse;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.PoolOptions;
import io.vertx.core.http.RequestOptions;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Connections to one server on an event loop of their own, so that one kind of load does not delay another's timing. */
final class LoadClient implements AutoCloseable {
    private final Vertx vertx =
            Vertx.vertx(new VertxOptions().setPreferNativeTransport(true).setEventLoopPoolSize(1));
    private final Context context = vertx.getOrCreateContext();
    private final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();
    private final HttpClient http;
    private final String mediaType;
    private volatile boolean closed;

    LoadClient(Options options, Client server, int connections) {
        mediaType = options.mediaType();
        http = vertx.createHttpClient(
                new HttpClientOptions().setDefaultHost("127.0.0.1").setDefaultPort(server.port()),
                new PoolOptions().setHttp1MaxSize(connections));
    }

    /** Runs on the event loop, and remembers a failure for {@link #requireNoFailure}. */
    void run(Supplier<Future<?>> task) {
        context.runOnContext(
                now -> Future.succeededFuture().compose(start -> task.get()).onFailure(this::failed));
    }

    void failed(Throwable cause) {
        if (!closed) {
            failure.compareAndSet(null, cause);
        }
    }

    void requireNoFailure() {
        Throwable first = failure.get();
        Check.that(first == null, "a request failed: %s", String.valueOf(first));
    }

    Future<HttpClientRequest> request(HttpMethod method, String target, String token, String accept) {
        return http.request(new RequestOptions()
                .setMethod(method)
                .setURI(target)
                .putHeader("X-Auth-Token", token)
                .putHeader("Accept", accept));
    }

    /** The body of a page, read with the tenant's token or else the service's. */
    Future<String> read(@Nullable String tenant, String query) {
        return request(HttpMethod.GET, GatewayPod.path(tenant) + query, GatewayPod.token(tenant), mediaType)
                .compose(request -> answer(request.send(), 200));
    }

    Future<String> publish(String body, int status) {
        return request(HttpMethod.POST, Client.FEED, PodBuilder.PUBLISHER, mediaType)
                .compose(request ->
                        answer(request.putHeader("Content-Type", mediaType).send(body), status));
    }

    /** Posts to the feed's path on a server that is not the gateway, and accepts any successful status. */
    Future<Void> post(String body) {
        return request(HttpMethod.POST, Client.FEED, PodBuilder.PUBLISHER, "text/plain")
                .compose(request -> request.send(body).compose(response -> {
                    Check.that(response.statusCode() / 100 == 2, "status %d", response.statusCode());
                    return response.end();
                }));
    }

    /** The status of a proxy's check. */
    Future<Integer> check(String token) {
        return http.request(new RequestOptions().setURI(Issuer.CHECK).putHeader("Authorization", "Bearer " + token))
                .compose(request ->
                        request.send().compose(response -> response.end().map(response.statusCode())));
    }

    Future<Void> after(Duration time) {
        return vertx.timer(time.toMillis());
    }

    private static Future<String> answer(Future<HttpClientResponse> sent, int status) {
        return sent.compose(response -> response.body().map(body -> {
            Check.that(response.statusCode() == status, "status %d: %s", response.statusCode(), body);
            return body.toString();
        }));
    }

    @Override
    public void close() {
        closed = true;
        vertx.close().await();
    }
}
