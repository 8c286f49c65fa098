package dev.feedgate.remote;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.feedgate.config.BoundedJson;
import dev.feedgate.feed.Text;
import io.vertx.core.Future;
import io.vertx.core.MultiMap;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpClientResponse;
import java.net.URLEncoder;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Calls a server that answers in JSON, within bounds on connections, time and memory. Any thread may call it.
 *
 * <p>A call succeeds with any status, so that the caller can explain a refusal. It fails with a {@link RemoteFailure}
 * if no whole answer arrives, if the answer is a redirect, or if it claims success and is not JSON.
 */
public final class JsonClient {
    /**
     * @param timeout for a whole call
     * @param maxQueued how many calls may wait for a connection
     */
    public record Limits(Duration timeout, int connections, int maxQueued, int maxAnswerBytes) {}

    /** @param body a missing node if the status is 204, or if it is an error and the answer is not JSON */
    public record Answer(int status, MultiMap headers, JsonNode body) {}

    private final HttpCalls calls;
    private final AnswerBodies bodies;
    private final Duration timeout;

    /** @param caFile the PEM certificates to trust in place of the JVM's */
    public JsonClient(Vertx vertx, Limits limits, @Nullable Path caFile) {
        this(vertx, limits, caFile, OutboundProxies.OF_PROCESS);
    }

    JsonClient(Vertx vertx, Limits limits, @Nullable Path caFile, OutboundProxies proxies) {
        timeout = limits.timeout();
        calls = new HttpCalls(vertx, timeout, limits.connections(), limits.maxQueued(), caFile, proxies);
        bodies = new AnswerBodies(vertx, limits.maxAnswerBytes());
    }

    public Future<Answer> get(String url, Map<String, String> headers) {
        return send(new HttpCalls.Call(url, headers, null));
    }

    /** Gets a public document. Any status but 200 is a failure too, and every failure names the URL. */
    public Future<JsonNode> getDocument(String url) {
        String shown = url.replaceFirst("\\?.*", "");
        return get(url, Map.of()).transform(outcome -> {
            if (outcome.failed()) {
                throw new RemoteFailure(shown + ": " + outcome.cause().getMessage());
            }
            if (outcome.result().status() != 200) {
                throw new RemoteFailure(shown + " answered " + outcome.result().status());
            }
            return Future.succeededFuture(outcome.result().body());
        });
    }

    public Future<Answer> post(String url, Map<String, String> headers, JsonNode body) {
        return post(url, headers, "application/json", body.toString());
    }

    public Future<Answer> postForm(String url, Map<String, String> headers, Map<String, String> fields) {
        String form = fields.entrySet().stream()
                .map(field ->
                        URLEncoder.encode(field.getKey(), UTF_8) + "=" + URLEncoder.encode(field.getValue(), UTF_8))
                .collect(Collectors.joining("&"));
        return post(url, headers, "application/x-www-form-urlencoded", form);
    }

    private Future<Answer> post(String url, Map<String, String> headers, String type, String body) {
        Map<String, String> withType = new HashMap<>(headers);
        withType.put("Content-Type", type);
        return send(new HttpCalls.Call(url, withType, body));
    }

    private Future<Answer> send(HttpCalls.Call call) {
        return calls.send(
                call,
                timeout,
                response -> bodies.receive(response)
                        .map(body -> new Answer(response.statusCode(), response.headers(), json(response, body))));
    }

    private static JsonNode json(HttpClientResponse response, byte[] body) {
        try {
            return BoundedJson.parse(body);
        } catch (BoundedJson.Unreadable unreadable) {
            if (response.statusCode() / 100 != 2 || response.statusCode() == 204) {
                return MissingNode.getInstance();
            }
            throw unusable(response, unreadable.getMessage());
        }
    }

    /** Names the media type too, which shows at once that a login page has answered in the server's place. */
    static RemoteFailure unusable(HttpClientResponse response, @Nullable String problem) {
        String type = response.getHeader("Content-Type");
        return new RemoteFailure(
                "its answer " + problem + (type == null ? "" : "; its Content-Type is " + Text.quoted(type)));
    }
}
