package dev.feedgate.auth;

import dev.feedgate.config.AuthSettings;
import dev.feedgate.config.KeystoneSettings;
import dev.feedgate.feed.Refusal;
import dev.feedgate.store.LogView;
import io.micrometer.core.instrument.MeterRegistry;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Finds a credential among the static tokens, and else asks Keystone. Any thread may use it. */
public final class Authenticator {
    private record StaticGrant(Principal principal) implements Grant {
        @Override
        public boolean holds() {
            return true;
        }

        @Override
        public boolean isCertain() {
            return true;
        }
    }

    private final Map<String, Future<Grant>> staticTokens = new HashMap<>();
    private final @Nullable TokenCache keystone;

    public Authenticator(Vertx vertx, AuthSettings settings, LogView view, MeterRegistry metrics) {
        for (AuthSettings.StaticToken token : settings.tokens()) {
            Principal principal = Principal.of(
                    "static:" + token.name(), token.roles(), token.tenants(), token.limits(), settings.roles());
            staticTokens.put(token.sha256(), Future.succeededFuture(new StaticGrant(principal)));
        }
        KeystoneSettings remote = settings.keystone();
        keystone = remote == null
                ? null
                : new TokenCache(vertx, new Keystone(vertx, remote, metrics), remote, settings.roles(), view, metrics);
    }

    /**
     * Completes on the caller's context, or fails with a 401 or a 503.
     *
     * @param admitCall runs before an unknown credential causes a call to Keystone, and may refuse it by throwing
     */
    public Future<Grant> authenticate(Credential credential, Runnable admitCall) {
        String fingerprint = credential.fingerprint();
        Future<Grant> known = staticTokens.get(fingerprint);
        if (known != null) {
            return known;
        }
        return keystone == null ? Future.failedFuture(invalid()) : keystone.lookUp(credential, fingerprint, admitCall);
    }

    /** The same for a waiting reader whose grant has lapsed. It waits for its turn where a new request is refused. */
    public Future<Grant> renew(Credential credential) {
        return keystone == null ? Future.failedFuture(invalid()) : keystone.renew(credential);
    }

    static Refusal invalid() {
        return Refusal.unauthorized("the token is not valid; get a new one");
    }
}
