package dev.feedgate.auth;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.feedgate.config.KeystoneSettings;
import dev.feedgate.format.BoundedBody;
import dev.feedgate.observe.OutageLog;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClientResponse;
import io.vertx.core.http.HttpClosedException;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.PoolOptions;
import io.vertx.core.net.PemTrustOptions;
import io.vertx.ext.web.client.HttpRequest;
import io.vertx.ext.web.client.HttpResponse;
import io.vertx.ext.web.client.WebClient;
import io.vertx.ext.web.client.WebClientOptions;
import io.vertx.ext.web.client.impl.ClientPhase;
import io.vertx.ext.web.client.impl.WebClientInternal;
import io.vertx.ext.web.codec.BodyCodec;
import java.io.IOException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** The HTTP side of talking to Keystone: bounded in connections, time and size, and never following a redirect. */
final class KeystoneCalls {
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final int CONNECTIONS = 64;

    private final WebClient client;
    private final KeystoneSettings settings;
    private final MeterRegistry metrics;

    KeystoneCalls(Vertx vertx, KeystoneSettings settings, MeterRegistry metrics) {
        this.settings = settings;
        this.metrics = metrics;
        WebClientOptions options =
                new WebClientOptions().setFollowRedirects(false).setUserAgent("feedgate");
        options.setConnectTimeout((int) settings.timeout().toMillis());
        // Shorter than the five seconds after which Apache, Keystone's usual server, closes an idle connection.
        options.setKeepAliveTimeout(3);
        options.setMaxHeaderSize(32 << 10);
        if (settings.caFile() != null) {
            options.setTrustOptions(
                    new PemTrustOptions().addCertPath(settings.caFile().toString()));
        }
        client = WebClient.create(
                vertx,
                options,
                new PoolOptions().setHttp1MaxSize(CONNECTIONS).setMaxWaitQueueSize(2 * settings.maxPending()));
        ((WebClientInternal) client).addInterceptor(call -> {
            if (call.phase() == ClientPhase.RECEIVE_RESPONSE) {
                limitTime(vertx, call.clientResponse());
            }
            call.next();
        });
        timer("validate", "error");
    }

    /** Some servers close a kept connection unannounced, so a call that met a closed one is sent once more. */
    Future<Dialect.Answer> send(String purpose, Dialect.Call call) {
        long began = System.nanoTime();
        return attempt(call)
                .recover(cause -> cause instanceof HttpClosedException ? attempt(call) : Future.failedFuture(cause))
                .recover(cause -> Future.failedFuture(withoutSecrets(cause, call)))
                .andThen(outcome -> timer(
                                purpose,
                                outcome.succeeded()
                                        ? String.valueOf(outcome.result().status())
                                        : "error")
                        .record(System.nanoTime() - began, TimeUnit.NANOSECONDS));
    }

    private Future<Dialect.Answer> attempt(Dialect.Call call) {
        long timeout = settings.timeout().toMillis();
        BoundedBody body = new BoundedBody(1 << 20, () -> new KeystoneFailure("its answer is larger than 1 MiB"));
        HttpRequest<Void> request = client.requestAbs(
                        call.body() == null ? HttpMethod.GET : HttpMethod.POST, settings.url() + call.path())
                .connectTimeout(timeout)
                .idleTimeout(timeout)
                .putHeader("Accept", "application/json")
                .as(BodyCodec.pipe(body));
        call.headers().forEach(request::putHeader);
        Future<HttpResponse<Void>> sent = call.body() == null
                ? request.send()
                : request.putHeader("Content-Type", "application/json")
                        .sendBuffer(Buffer.buffer(call.body().toString()));
        return sent.timeout(timeout, TimeUnit.MILLISECONDS)
                .map(response ->
                        new Dialect.Answer(response.statusCode(), response.getHeader("X-Subject-Token"), json(body)));
    }

    /** The Web Client has no way to cancel a call: an answer that never ends would keep its connection for good. */
    private void limitTime(Vertx vertx, HttpClientResponse response) {
        long timer = vertx.setTimer(
                settings.timeout().toMillis(), late -> response.request().reset());
        response.end().onComplete(ended -> vertx.cancelTimer(timer));
    }

    /** Vert.x's own messages name the URL, which in v2.0 holds the token. */
    private KeystoneFailure withoutSecrets(Throwable cause, Dialect.Call call) {
        return new KeystoneFailure(
                cause instanceof TimeoutException
                        ? "no answer within " + settings.timeout().toMillis() + " ms"
                        : OutageLog.describe(cause).replace(call.path(), ""));
    }

    /** Missing if the answer is not JSON. */
    private static JsonNode json(BoundedBody body) {
        try {
            return JSON.readTree(body.bytes());
        } catch (IOException notJson) {
            return MissingNode.getInstance();
        }
    }

    private Timer timer(String purpose, String status) {
        return Timer.builder("feedgate.keystone.calls")
                .description("Calls to Keystone")
                .tags("call", purpose, "status", status)
                .register(metrics);
    }
}
