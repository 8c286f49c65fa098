package dev.feedgate.remote;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.feedgate.format.BoundedBody;
import dev.feedgate.observe.OutageLog;
import io.vertx.core.Future;
import io.vertx.core.MultiMap;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClientResponse;
import io.vertx.core.http.HttpMethod;
import io.vertx.ext.web.client.HttpRequest;
import io.vertx.ext.web.client.HttpResponse;
import io.vertx.ext.web.client.WebClient;
import io.vertx.ext.web.client.WebClientOptions;
import io.vertx.ext.web.client.impl.ClientPhase;
import io.vertx.ext.web.client.impl.WebClientInternal;
import io.vertx.ext.web.codec.BodyCodec;
import java.io.IOException;
import java.net.URLEncoder;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Calls a server that answers in JSON. It is bounded in connections, time and size, and follows no redirect. */
public final class JsonClient {
    private static final ObjectMapper JSON = new ObjectMapper();

    /**
     * @param timeout for a whole call
     * @param maxQueued how many calls may wait for a connection
     */
    public record Limits(Duration timeout, int connections, int maxQueued, int maxAnswerBytes) {}

    /** @param body missing if the answer is not JSON */
    public record Answer(int status, MultiMap headers, JsonNode body) {}

    private final WebClient client;
    private final Limits limits;

    /** @param caFile the PEM certificates to trust in place of the JVM's */
    public JsonClient(Vertx vertx, Limits limits, @Nullable Path caFile) {
        this.limits = limits;
        client = WebClient.wrap(
                HttpClients.create(vertx, limits.timeout(), limits.connections(), limits.maxQueued(), caFile),
                new WebClientOptions().setFollowRedirects(false).setUserAgent(HttpClients.USER_AGENT));
        ((WebClientInternal) client).addInterceptor(call -> {
            if (call.phase() == ClientPhase.RECEIVE_RESPONSE) {
                limitTime(vertx, call.clientResponse());
            }
            call.next();
        });
    }

    /** Succeeds with any status. With no whole answer it fails with a {@link RemoteFailure}, as the others do. */
    public Future<Answer> get(String url, Map<String, String> headers) {
        return send(url, headers, null, "");
    }

    public Future<Answer> post(String url, Map<String, String> headers, JsonNode body) {
        return send(url, headers, "application/json", body.toString());
    }

    public Future<Answer> postForm(String url, Map<String, String> headers, Map<String, String> fields) {
        String form = fields.entrySet().stream()
                .map(field ->
                        URLEncoder.encode(field.getKey(), UTF_8) + "=" + URLEncoder.encode(field.getValue(), UTF_8))
                .collect(Collectors.joining("&"));
        return send(url, headers, "application/x-www-form-urlencoded", form);
    }

    private Future<Answer> send(String url, Map<String, String> headers, @Nullable String type, String body) {
        return HttpClients.retryIfClosed(() -> attempt(url, headers, type, body))
                .recover(cause -> Future.failedFuture(withoutSecrets(cause, url)));
    }

    private Future<Answer> attempt(String url, Map<String, String> headers, @Nullable String type, String body) {
        long timeout = limits.timeout().toMillis();
        BoundedBody received = new BoundedBody(
                limits.maxAnswerBytes(),
                () -> new RemoteFailure("its answer is larger than " + (limits.maxAnswerBytes() >> 10) + " KiB"));
        HttpRequest<Void> request = client.requestAbs(type == null ? HttpMethod.GET : HttpMethod.POST, url)
                .connectTimeout(timeout)
                .idleTimeout(timeout)
                .putHeader("Accept", "application/json")
                .as(BodyCodec.pipe(received));
        headers.forEach(request::putHeader);
        Future<HttpResponse<Void>> sent = type == null
                ? request.send()
                : request.putHeader("Content-Type", type).sendBuffer(Buffer.buffer(body));
        return sent.timeout(timeout, TimeUnit.MILLISECONDS)
                .map(response -> new Answer(response.statusCode(), response.headers(), json(received)));
    }

    /** The Web Client has no way to cancel a call: an answer that never ends would keep its connection for good. */
    private void limitTime(Vertx vertx, HttpClientResponse response) {
        long timer = vertx.setTimer(
                limits.timeout().toMillis(), late -> response.request().reset());
        response.end().onComplete(ended -> vertx.cancelTimer(timer));
    }

    /** Vert.x's own messages name the path, which can hold a token. */
    private RemoteFailure withoutSecrets(Throwable cause, String url) {
        if (cause instanceof TimeoutException) {
            return new RemoteFailure("no answer within " + limits.timeout().toMillis() + " ms");
        }
        String path = url.replaceFirst("^https?://[^/]*", "");
        return new RemoteFailure(OutageLog.describe(cause).replace(path, ""));
    }

    private static JsonNode json(BoundedBody body) {
        try {
            return JSON.readTree(body.bytes());
        } catch (IOException notJson) {
            return MissingNode.getInstance();
        }
    }
}
