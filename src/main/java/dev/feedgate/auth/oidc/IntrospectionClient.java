package dev.feedgate.auth.oidc;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.feedgate.config.AskIssuerSettings;
import dev.feedgate.config.IssuerSettings;
import dev.feedgate.remote.JsonClient;
import dev.feedgate.remote.RemoteFailure;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.net.URLEncoder;
import java.time.Duration;
import java.util.Base64;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/** Asks an issuer whether a token is active (RFC 7662). Any thread may call it. */
public final class IntrospectionClient {
    /** Each call has a connection of its own, so that no call waits behind calls that hang. */
    public static final int MAX_CALLS = 512;

    private static final Duration TIMEOUT = Duration.ofSeconds(4);
    private static final int MAX_ANSWER_BYTES = 64 << 10;

    /** How often the endpoint is looked up again while calls work. While they fail, the shorter time below applies. */
    private static final Duration REDISCOVER_AFTER = Duration.ofMinutes(10);

    private static final Duration REDISCOVER_AFTER_FAILURE = Duration.ofSeconds(10);

    private final Vertx vertx;
    private final JsonClient client;
    private final Discovery discovery;
    private final AskIssuerSettings settings;
    private final Map<String, String> credentials;

    private volatile @Nullable String discovered;
    private volatile boolean failing;
    private CompletableFuture<String> lookUp = CompletableFuture.completedFuture("");
    private long lookedUpAt;

    public IntrospectionClient(Vertx vertx, IssuerSettings issuer, AskIssuerSettings settings) {
        this.vertx = vertx;
        this.settings = settings;
        this.client = new JsonClient(
                vertx, new JsonClient.Limits(TIMEOUT, MAX_CALLS, MAX_CALLS, MAX_ANSWER_BYTES), issuer.caFile());
        this.discovery = new Discovery(vertx, issuer);
        // RFC 6749 has both parts form-encoded before they are joined.
        String basic =
                URLEncoder.encode(settings.clientId(), UTF_8) + ":" + URLEncoder.encode(settings.clientSecret(), UTF_8);
        this.credentials =
                Map.of("Authorization", "Basic " + Base64.getEncoder().encodeToString(basic.getBytes(UTF_8)));
    }

    /** Asks about a token that cannot exist, which shows whether the endpoint works and takes the credentials. */
    public Future<String> probe() {
        return ask("feedgate-check-" + UUID.randomUUID()).map(answer -> {
            if (answer.isPresent()) {
                throw new RemoteFailure("its introspection endpoint calls a made-up token active");
            }
            return "its issuer answers the client " + settings.clientId();
        });
    }

    /** Gives the answer if the token is active, and nothing if it is not. Any doubt is a {@link RemoteFailure}. */
    public Future<Optional<JsonNode>> ask(String token) {
        return endpoint()
                .compose(url ->
                        client.postForm(url, credentials, Map.of("token", token, "token_type_hint", "access_token")))
                .timeout(TIMEOUT.toMillis(), TimeUnit.MILLISECONDS)
                .recover(cause -> Future.failedFuture(
                        cause instanceof TimeoutException
                                ? new RemoteFailure("no answer within " + TIMEOUT.toMillis() + " ms")
                                : cause))
                .map(answer -> read(answer.status(), answer.body()))
                .andThen(outcome -> failing = outcome.failed());
    }

    /** The messages repeat nothing of the answer's body, which could echo the token. */
    static Optional<JsonNode> read(int status, JsonNode body) {
        if (status == 401 || body.path("error").asText().equals("invalid_client")) {
            throw new RemoteFailure("its introspection endpoint refuses the credentials (" + status
                    + "); check clientId and clientSecret");
        }
        if (status != 200) {
            throw new RemoteFailure("its introspection endpoint answered " + status);
        }
        if (!body.has("active")) {
            throw new RemoteFailure("its introspection endpoint did not answer with a JSON object that has active");
        }
        return body.get("active").booleanValue() ? Optional.of(body) : Optional.empty();
    }

    /** A known endpoint stays in use while it is looked up again, and also if that fails. */
    private Future<String> endpoint() {
        if (settings.url() != null) {
            return Future.succeededFuture(settings.url());
        }
        CompletableFuture<String> latest = lookUpIfDue();
        String known = discovered;
        return known != null
                ? Future.succeededFuture(known)
                : Future.fromCompletionStage(latest, vertx.getOrCreateContext());
    }

    private synchronized CompletableFuture<String> lookUpIfDue() {
        Duration interval = failing ? REDISCOVER_AFTER_FAILURE : REDISCOVER_AFTER;
        if (lookUp.isDone() && (discovered == null || System.nanoTime() - lookedUpAt > interval.toNanos())) {
            lookedUpAt = System.nanoTime();
            lookUp = discovery
                    .endpoint("introspection_endpoint")
                    .andThen(outcome -> discovered = outcome.succeeded() ? outcome.result() : discovered)
                    .toCompletionStage()
                    .toCompletableFuture();
        }
        return lookUp;
    }
}
