package dev.feedgate.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import io.vertx.ext.web.client.WebClientOptions;
import java.net.URLEncoder;
import java.time.Duration;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Asks a gateway what one of its checks says about a token, and why. Futures fail with a {@link FeedException}. */
public final class ExplainClient implements AutoCloseable {
    private static final Pattern ROUTE = Pattern.compile("(https?://.+)/identity/explain/[^/?#]+/?");

    /** The entries only add detail to a verdict, which a gateway can give even while it cannot serve them. */
    private static final Duration MAX_ENTRY_PATIENCE = Duration.ofSeconds(2);

    private final Endpoint explain;
    private final Endpoint entries;

    /**
     * @param url such as {@code https://feeds.example.com/identity/explain/orders}
     * @param token a service reader's token
     */
    public ExplainClient(Vertx vertx, String url, @Nullable String token, Retry retry, WebClientOptions options) {
        Matcher route = ROUTE.matcher(url);
        if (!route.matches()) {
            throw new IllegalArgumentException(
                    "the URL must look like https://feeds.example.com/identity/explain/orders");
        }
        explain = new Endpoint(vertx, url, token, retry, options);
        Retry brief = retry.patience().compareTo(MAX_ENTRY_PATIENCE) > 0
                ? new Retry(MAX_ENTRY_PATIENCE, retry.onTrouble())
                : retry;
        entries = new Endpoint(vertx, route.group(1) + "/identity/events/entries", token, brief, options);
    }

    /**
     * The answer has the members {@code status}, {@code reason}, {@code names} and {@code revokedBy}. It also has a
     * {@code note} if {@code revokedBy} is incomplete.
     */
    public Future<JsonObject> explain(String token) {
        return explain.post("application/x-www-form-urlencoded", "token=" + URLEncoder.encode(token, UTF_8))
                .map(reply -> {
                    JsonObject answer = reply.json();
                    if (!(answer.getValue("status") instanceof Integer
                            && answer.getValue("names") instanceof JsonObject
                            && answer.getValue("revokedBy") instanceof JsonArray)) {
                        throw FeedException.unexpected(explain.url, "a verdict", "");
                    }
                    return answer;
                });
    }

    /**
     * Reads one of the entries in {@code revokedBy} as JSON, and retries for at most two seconds. The result is empty if
     * retention has removed the entry.
     */
    public Future<Optional<JsonObject>> entry(String id) {
        return entries.getBelow(URLEncoder.encode(id, UTF_8), "application/json")
                .map(reply -> Optional.ofNullable(reply.json().getJsonObject("entry")))
                .recover(failure -> failure instanceof FeedException refusal && refusal.status() == 404
                        ? Future.succeededFuture(Optional.empty())
                        : Future.failedFuture(failure));
    }

    @Override
    public void close() {
        explain.close();
        entries.close();
    }
}
