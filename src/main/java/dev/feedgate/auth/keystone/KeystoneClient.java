package dev.feedgate.auth.keystone;

import dev.feedgate.config.KeystoneSettings;
import dev.feedgate.remote.RemoteFailure;
import io.micrometer.core.instrument.MeterRegistry;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.util.Optional;

/** Asks Keystone about credentials. An answer is empty for a bad one; any doubt is a {@link RemoteFailure}. */
public final class KeystoneClient {
    private final String username;
    private final KeystoneApi api;
    private final KeystoneCalls calls;
    private final ServiceToken serviceToken;

    public KeystoneClient(Vertx vertx, KeystoneSettings settings, MeterRegistry metrics) {
        username = settings.username();
        api = KeystoneApi.of(settings.api());
        calls = new KeystoneCalls(vertx, settings, metrics);
        serviceToken = new ServiceToken(vertx, settings, api, calls);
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
        return serviceToken
                .use(secret -> calls.send("validate", api.validate(secret, token)))
                .map(answer -> switch (answer.status()) {
                    case 200, 203 -> Optional.of(api.identity(token, answer.body()));
                    case 404 -> Optional.empty();
                    case 403 ->
                        throw new RemoteFailure(
                                "it answered 403: " + username + " lacks a role that may validate tokens");
                    default -> throw new RemoteFailure("it answered a validation with " + answer.status());
                });
    }

    /** Exchanges the key for a token, and validates that. Only if {@link #takesApiKeys}. */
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
