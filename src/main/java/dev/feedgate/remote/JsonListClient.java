package dev.feedgate.remote;

import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Asks a server for JSON lists that may be too long for a {@link JsonClient}. Use it from one event loop only. */
public final class JsonListClient {
    private static final Duration MIN_TIMEOUT = Duration.ofSeconds(8);
    private static final Duration MAX_TIMEOUT = Duration.ofMinutes(5);
    private static final Duration MIN_STALL = Duration.ofSeconds(32);
    private static final int CONNECTIONS = 8;
    private static final int MAX_QUEUED = 16;

    private final Vertx vertx;
    private final HttpCalls calls;

    /** How long the server gets to begin a list, if the caller does not say. */
    private Duration timeout = MIN_TIMEOUT;

    /** @param caFile the PEM certificates to trust in place of the JVM's */
    public JsonListClient(Vertx vertx, @Nullable Path caFile) {
        this.vertx = vertx;
        calls = new HttpCalls(vertx, MIN_TIMEOUT, CONNECTIONS, MAX_QUEUED, caFile, OutboundProxies.OF_PROCESS);
    }

    /**
     * Asks for a list that usually begins at once. The server gets eight seconds for that. A very long list can take
     * minutes, so each time-out doubles the time for the next call, and an answer sets it back.
     */
    public Future<JsonItems> get(String url, Map<String, String> headers, @Nullable String field) {
        Duration allowed = timeout;
        return get(url, headers, field, allowed).andThen(outcome -> {
            if (outcome.succeeded()) {
                timeout = MIN_TIMEOUT;
            } else if (outcome.cause() instanceof RemoteFailure failure && failure.isTimeout()) {
                timeout = Duration.ofMillis(Math.min(2 * allowed.toMillis(), MAX_TIMEOUT.toMillis()));
            }
        });
    }

    /**
     * Succeeds with any status but a redirect's. The caller must read the items to their end, or close them.
     *
     * @param field the field of the answer that holds the list; null if the answer is the list
     * @param allowed how long the server may take to begin its answer
     */
    public Future<JsonItems> get(String url, Map<String, String> headers, @Nullable String field, Duration allowed) {
        // Some servers send their headers at once, and only then begin the slow work.
        Duration stall = allowed.compareTo(MIN_STALL) > 0 ? allowed : MIN_STALL;
        return calls.send(
                new HttpCalls.Call(url, headers, null),
                allowed,
                response -> Future.succeededFuture(new JsonItems(vertx, response, field, stall)));
    }
}
