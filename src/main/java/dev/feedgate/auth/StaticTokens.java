package dev.feedgate.auth;

import dev.feedgate.config.AuthSettings;
import io.vertx.core.Future;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/** The tokens that the configuration lists. */
final class StaticTokens implements TokenVerifier {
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

    private final Map<String, Future<Grant>> byHash = new HashMap<>();

    StaticTokens(AuthSettings settings) {
        for (AuthSettings.StaticToken token : settings.tokens()) {
            Principal principal = Principal.of(
                    "static:" + token.name(), token.roles(), token.tenants(), token.limits(), settings.roles());
            byHash.put(token.sha256(), Future.succeededFuture(new StaticGrant(principal)));
        }
    }

    @Override
    public Optional<Future<Grant>> verify(Credential credential, String fingerprint, Runnable admitCall) {
        return Optional.ofNullable(byHash.get(fingerprint));
    }
}
