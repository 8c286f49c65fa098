package dev.feedgate.source;

import io.vertx.core.MultiMap;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.json.Json;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;

/** A JSON API on loopback, with the means to make it go wrong. */
public abstract class MockServer implements AutoCloseable {
    /** In {@link #faults}: the answer is cut off in its middle. */
    public static final int BREAK_OFF = -1;

    public record Reply(int status, Object body, Map<String, String> headers) {
        public static Reply of(int status) {
            return new Reply(status, Map.of("error", status), Map.of());
        }

        public static Reply found(Object body) {
            return body == null ? of(404) : new Reply(200, body, Map.of());
        }
    }

    /** The status for each path that holds the key. */
    public final Map<String, Integer> faults = new ConcurrentHashMap<>();

    public final AtomicInteger logIns = new AtomicInteger();

    private final Vertx vertx = Vertx.vertx(new VertxOptions().setEventLoopPoolSize(1));
    private final Map<String, CompletableFuture<Void>> gates = new ConcurrentHashMap<>();
    private final Map<String, AtomicInteger> requests = new ConcurrentHashMap<>();
    private final int port = vertx.createHttpServer()
            .requestHandler(request -> request.setExpectMultipart(request.getHeader("Content-Type") != null
                            && request.getHeader("Content-Type").contains("form"))
                    .end()
                    .onSuccess(read -> handle(request)))
            .listen(0, "127.0.0.1")
            .await()
            .actualPort();

    public String url() {
        return "http://127.0.0.1:" + port;
    }

    /** How many requests have come for a path that ends like this. */
    public int requests(String pathEnd) {
        return requests.entrySet().stream()
                .filter(path -> path.getKey().endsWith(pathEnd))
                .mapToInt(path -> path.getValue().get())
                .sum();
    }

    /** Requests whose path holds this text wait until the returned future is completed. */
    public CompletableFuture<Void> hold(String pathPart) {
        CompletableFuture<Void> gate = new CompletableFuture<>();
        gates.put(pathPart, gate);
        return gate;
    }

    @Override
    public void close() {
        vertx.close().await();
    }

    /** @param parameters of the form, or else of the query */
    protected abstract Reply reply(String path, MultiMap parameters, MultiMap headers);

    private void handle(HttpServerRequest request) {
        requests.computeIfAbsent(request.path(), path -> new AtomicInteger()).incrementAndGet();
        CompletableFuture<?>[] closed = gates.entrySet().stream()
                .filter(gate -> request.path().contains(gate.getKey()))
                .map(Map.Entry::getValue)
                .toArray(CompletableFuture<?>[]::new);
        CompletableFuture.allOf(closed).thenRun(() -> answer(request)).exceptionally(bug -> {
            request.response().setStatusCode(500).end(bug.toString());
            return null;
        });
    }

    private synchronized void answer(HttpServerRequest request) {
        int fault = faults.entrySet().stream()
                .filter(each -> request.path().contains(each.getKey()))
                .mapToInt(Map.Entry::getValue)
                .findAny()
                .orElse(0);
        MultiMap parameters = request.isExpectMultipart() ? request.formAttributes() : request.params();
        Reply reply = fault > 0 ? Reply.of(fault) : reply(request.path(), parameters, request.headers());
        String body = Json.encode(reply.body());
        reply.headers().forEach(request.response()::putHeader);
        request.response()
                .setStatusCode(reply.status())
                .end(fault == BREAK_OFF ? body.substring(0, body.length() / 2) : body);
    }
}
