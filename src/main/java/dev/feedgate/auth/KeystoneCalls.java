package dev.feedgate.auth;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.feedgate.config.KeystoneSettings;
import dev.feedgate.observe.OutageLog;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.net.PemTrustOptions;
import io.vertx.core.streams.WriteStream;
import io.vertx.ext.web.client.HttpRequest;
import io.vertx.ext.web.client.WebClient;
import io.vertx.ext.web.client.WebClientOptions;
import io.vertx.ext.web.codec.BodyCodec;
import java.io.IOException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/** The HTTP side of talking to Keystone: bounded in connections, time and size, and never following a redirect. */
final class KeystoneCalls {
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final int CONNECTIONS = 64;
    private static final int MAX_ANSWER_BYTES = 1 << 20;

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
        options.setReadIdleTimeout((int) settings.timeout().toSeconds() + 4);
        options.setMaxHeaderSize(32 << 10);
        if (settings.caFile() != null) {
            options.setTrustOptions(
                    new PemTrustOptions().addCertPath(settings.caFile().toString()));
        }
        client = WebClient.create(
                vertx,
                options,
                new io.vertx.core.http.PoolOptions()
                        .setHttp1MaxSize(CONNECTIONS)
                        .setMaxWaitQueueSize(2 * settings.maxPending()));
        timer("validate", "error");
    }

    Future<Dialect.Answer> send(String purpose, Dialect.Call call) {
        long timeout = settings.timeout().toMillis();
        BoundedBody body = new BoundedBody();
        HttpRequest<Void> request = client.requestAbs(
                        call.body() == null ? HttpMethod.GET : HttpMethod.POST, settings.url() + call.path())
                .connectTimeout(timeout)
                .idleTimeout(timeout)
                .putHeader("Accept", "application/json")
                .as(BodyCodec.pipe(body));
        call.headers().forEach(request::putHeader);
        long began = System.nanoTime();
        return (call.body() == null
                        ? request.send()
                        : request.putHeader("Content-Type", "application/json")
                                .sendBuffer(Buffer.buffer(call.body().toString())))
                .timeout(timeout, TimeUnit.MILLISECONDS)
                // Vert.x's own message names the URL, which in v2.0 holds the token.
                .recover(cause -> Future.failedFuture(new KeystoneFailure(
                        cause instanceof TimeoutException
                                ? "no answer within " + timeout + " ms"
                                : OutageLog.describe(cause).replace(call.path(), ""))))
                .map(response ->
                        new Dialect.Answer(response.statusCode(), response.getHeader("X-Subject-Token"), body.json()))
                .andThen(outcome -> timer(
                                purpose,
                                outcome.succeeded()
                                        ? String.valueOf(outcome.result().status())
                                        : "error")
                        .record(System.nanoTime() - began, TimeUnit.NANOSECONDS));
    }

    private Timer timer(String purpose, String status) {
        return Timer.builder("feedgate.keystone.calls")
                .description("Calls to Keystone")
                .tags("call", purpose, "status", status)
                .register(metrics);
    }

    /** Collects an answer, and drops what is past the bound. */
    private static final class BoundedBody implements WriteStream<Buffer> {
        private final Buffer bytes = Buffer.buffer();
        private boolean overflowed;

        /** Missing if the answer is too large or is not JSON. */
        JsonNode json() {
            try {
                return overflowed ? MissingNode.getInstance() : JSON.readTree(bytes.getBytes());
            } catch (IOException notJson) {
                return MissingNode.getInstance();
            }
        }

        @Override
        public Future<Void> write(Buffer data) {
            overflowed |= bytes.length() + data.length() > MAX_ANSWER_BYTES;
            if (overflowed) {
                return Future.failedFuture("its answer is larger than 1 MiB");
            }
            bytes.appendBuffer(data);
            return Future.succeededFuture();
        }

        @Override
        public Future<Void> end() {
            return Future.succeededFuture();
        }

        @Override
        public boolean writeQueueFull() {
            return overflowed;
        }

        @Override
        public WriteStream<Buffer> setWriteQueueMaxSize(int maxSize) {
            return this;
        }

        @Override
        public WriteStream<Buffer> drainHandler(@Nullable Handler<Void> handler) {
            return this;
        }

        @Override
        public WriteStream<Buffer> exceptionHandler(@Nullable Handler<Throwable> handler) {
            return this;
        }
    }
}
