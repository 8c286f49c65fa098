package dev.feedgate.auth.keystone;

import com.fasterxml.jackson.databind.JsonNode;
import dev.feedgate.config.KeystoneSettings;
import dev.feedgate.remote.JsonClient;
import dev.feedgate.remote.JsonClient.Answer;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.util.concurrent.TimeUnit;
import java.util.function.IntFunction;

/** Sends calls to Keystone, and counts them. */
final class KeystoneCalls {
    private static final int CONNECTIONS = 64;
    private static final int MAX_ANSWER_BYTES = 1 << 20;

    private final JsonClient client;
    private final String url;
    private final MeterRegistry metrics;

    KeystoneCalls(Vertx vertx, KeystoneSettings settings, MeterRegistry metrics) {
        this.client = new JsonClient(
                vertx,
                new JsonClient.Limits(settings.timeout(), CONNECTIONS, 2 * settings.maxPending(), MAX_ANSWER_BYTES),
                settings.caFile());
        this.url = settings.url();
        this.metrics = metrics;
        timer("validate", "error");
    }

    Future<Answer> send(String purpose, KeystoneApi.Call call) {
        return send(purpose, call, String::valueOf);
    }

    /** @param label how a status shows in the metrics */
    Future<Answer> send(String purpose, KeystoneApi.Call call, IntFunction<String> label) {
        long began = System.nanoTime();
        JsonNode body = call.body();
        Future<Answer> answer = body == null
                ? client.get(url + call.path(), call.headers())
                : client.post(url + call.path(), call.headers(), body);
        return answer.andThen(outcome -> {
            String status = outcome.succeeded() ? label.apply(outcome.result().status()) : "error";
            timer(purpose, status).record(System.nanoTime() - began, TimeUnit.NANOSECONDS);
        });
    }

    private Timer timer(String purpose, String status) {
        return Timer.builder("feedgate.keystone.calls")
                .description("Calls to Keystone")
                .tags("call", purpose, "status", status)
                .register(metrics);
    }
}
