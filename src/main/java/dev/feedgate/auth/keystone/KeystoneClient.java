package dev.feedgate.auth.keystone;

import dev.feedgate.config.KeystoneSettings;
import dev.feedgate.remote.JsonClient.Answer;
import dev.feedgate.remote.RemoteFailure;
import io.micrometer.core.instrument.MeterRegistry;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * Asks Keystone about credentials. The result is empty for a bad credential, and any doubt is a {@link RemoteFailure}.
 */
public final class KeystoneClient {
    private final String username;
    private final KeystoneApi api;
    private final KeystoneCalls calls;
    private final ServiceToken serviceToken;
    private volatile @Nullable String provenServiceToken;

    public KeystoneClient(Vertx vertx, KeystoneSettings settings, MeterRegistry metrics) {
        username = settings.username();
        api = KeystoneApi.of(settings.api());
        calls = new KeystoneCalls(vertx, settings, metrics);
        serviceToken = new ServiceToken(vertx, settings, api, calls, metrics);
    }

    public ServiceToken serviceToken() {
        return serviceToken;
    }

    /** Whether the token is worth a call. */
    public boolean couldHaveIssued(String token) {
        return api.couldHaveIssued(token);
    }

    public boolean takesApiKeys() {
        return api instanceof ApiV2;
    }

    public Future<Optional<Identity>> validate(String token) {
        AtomicBoolean entitled = new AtomicBoolean();
        return serviceToken.use(secret -> ask(secret, token, entitled)).map(answer -> switch (answer.status()) {
            case 200, 203 -> Optional.of(api.identity(token, answer.body()));
            case 404 -> Optional.empty();
            case 403 -> {
                if (!entitled.get()) {
                    throw new RemoteFailure(
                            "it answered 403: " + username
                                    + " lacks a role that may validate tokens, or the token is of a trust whose trustor is disabled");
                }
                yield Optional.empty();
            }
            default -> throw new RemoteFailure("it answered a validation with " + answer.status());
        });
    }

    /**
     * Sends one validation. Keystone answers 403 both for the token of a trust whose trustor is disabled, and when the
     * service user lacks its role. Once the service token has validated another user's token, the role is proven, so a
     * 403 must be the token's fault. Validating its own token proves nothing, since every user may do that.
     *
     * @param entitled is set to whether the role was proven before this call
     */
    private Future<Answer> ask(String secret, String token, AtomicBoolean entitled) {
        entitled.set(secret.equals(provenServiceToken));
        return calls.send(
                        "validate",
                        api.validate(secret, token),
                        status -> status == 403 && entitled.get() ? "403_token" : String.valueOf(status))
                .andThen(outcome -> {
                    if (outcome.succeeded() && isAnotherUsers(outcome.result())) {
                        provenServiceToken = secret;
                    }
                });
    }

    private boolean isAnotherUsers(Answer answer) {
        String user = api.userId(answer.body());
        return answer.status() / 100 == 2 && !user.isEmpty() && !user.equals(serviceToken.userId());
    }

    /** Exchanges the key for a token, and validates that token. Call this only if {@link #takesApiKeys} is true. */
    public Future<Optional<Identity>> validateApiKey(String user, String apiKey) {
        return calls.send("exchange", ((ApiV2) api).exchange(user, apiKey)).compose(answer -> switch (answer.status()) {
            case 200, 203 -> validate(api.issued(answer));
            case 400, 401, 403, 404 -> Future.succeededFuture(Optional.empty());
            default -> throw new RemoteFailure("it answered an API key with " + answer.status());
        });
    }

    /** Logs in, and validates the service token itself. */
    public Future<Identity> serviceUser() {
        return serviceToken
                .get()
                .compose(this::validate)
                .map(found -> found.orElseThrow(() -> new RemoteFailure("it does not know the token that it issued")));
    }
}
