package dev.feedgate.remote;

import dev.feedgate.observe.OutageLog;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpClient;
import io.vertx.core.http.RequestOptions;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/** Asks a server for JSON lists that may be too long for a {@link JsonClient}. One event loop uses it. */
public final class JsonListClient {
    private static final Duration MIN_TIMEOUT = Duration.ofSeconds(8);
    private static final Duration MAX_TIMEOUT = Duration.ofMinutes(5);
    private static final int CONNECTIONS = 8;
    private static final int MAX_QUEUED = 16;

    private final Vertx vertx;
    private final HttpClient client;

    /** A server can take minutes to begin a very long list, so a time-out doubles the next one. */
    private Duration timeout = MIN_TIMEOUT;

    /** @param caFile the PEM certificates to trust in place of the JVM's */
    public JsonListClient(Vertx vertx, @Nullable Path caFile) {
        this.vertx = vertx;
        client = HttpClients.create(vertx, MIN_TIMEOUT, CONNECTIONS, MAX_QUEUED, caFile);
    }

    /**
     * Succeeds with any status. The caller reads the items to their end, or closes them.
     *
     * @param field the field of the answer that holds the list; null if the answer is the list
     */
    public Future<JsonItems> get(String url, Map<String, String> headers, @Nullable String field) {
        Duration allowed = timeout;
        return HttpClients.retryIfClosed(() -> attempt(url, headers, field, allowed))
                .onSuccess(answered -> timeout = MIN_TIMEOUT)
                .recover(cause -> {
                    if (!(cause instanceof TimeoutException)) {
                        throw new RemoteFailure(OutageLog.describe(cause));
                    }
                    timeout = Duration.ofMillis(Math.min(2 * allowed.toMillis(), MAX_TIMEOUT.toMillis()));
                    throw new RemoteFailure("no answer in time");
                });
    }

    private Future<JsonItems> attempt(
            String url, Map<String, String> headers, @Nullable String field, Duration allowed) {
        RequestOptions options = new RequestOptions()
                .setAbsoluteURI(url)
                .setConnectTimeout(MIN_TIMEOUT.toMillis())
                .putHeader("Accept", "application/json")
                .putHeader("User-Agent", HttpClients.USER_AGENT);
        headers.forEach(options::putHeader);
        return client.request(options)
                .compose(request -> request.send()
                        .map(response -> new JsonItems(vertx, response, field, MIN_TIMEOUT.multipliedBy(4)))
                        .timeout(allowed.toMillis(), TimeUnit.MILLISECONDS)
                        .onFailure(cause -> request.reset()));
    }
}
