package dev.feedgate.support;

import io.vertx.core.MultiMap;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.http.HttpServerRequest;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BiConsumer;

/** A server on loopback that answers as a test tells it to, and remembers what it was asked. */
public final class FakeServer implements AutoCloseable {
    public record Request(MultiMap parameters, String token, String body, long nanoTime) {}

    public final List<Request> requests = new CopyOnWriteArrayList<>();
    private final Vertx vertx = Vertx.vertx(new VertxOptions().setEventLoopPoolSize(1));
    private final int port;

    public FakeServer(BiConsumer<Request, HttpServerRequest> handler) {
        port = vertx.createHttpServer(new HttpServerOptions().setMaxHeaderSize(32 << 10))
                .requestHandler(http -> http.body().onSuccess(body -> {
                    Request request = new Request(
                            http.params(), http.getHeader("X-Auth-Token"), body.toString(), System.nanoTime());
                    requests.add(request);
                    handler.accept(request, http);
                }))
                .listen(0, "127.0.0.1")
                .await()
                .actualPort();
    }

    public String url() {
        return "http://127.0.0.1:" + port + Client.FEED;
    }

    /** The time between two requests, by their places in the order of arrival. */
    public Duration between(int first, int second) {
        return Duration.ofNanos(requests.get(second).nanoTime - requests.get(first).nanoTime);
    }

    @Override
    public void close() {
        vertx.close().await();
    }
}
