package dev.feedgate.auth;

import dev.feedgate.config.AuthSettings;
import io.vertx.core.Future;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The tokens that the configuration lists. The list can be replaced while the pod runs. */
final class StaticTokens implements TokenVerifier {
    private record Holder(Principal principal, Profile profile) {}

    /** A grant that holds for as long as the list says the same about its token. */
    private final class StaticGrant implements Grant {
        private final String hash;
        private final Holder holder;

        StaticGrant(String hash, Holder holder) {
            this.hash = hash;
            this.holder = holder;
        }

        @Override
        public Principal principal() {
            return holder.principal();
        }

        @Override
        public Profile profile() {
            return holder.profile();
        }

        @Override
        public boolean holds() {
            return byHash.get(hash) == this;
        }

        @Override
        public boolean isCertain() {
            return holds();
        }
    }

    private final AuthSettings.Roles roles;
    private volatile Map<String, StaticGrant> byHash = Map.of();

    StaticTokens(AuthSettings settings) {
        roles = settings.roles();
        replace(settings.tokens());
    }

    @Override
    public Optional<Future<Grant>> verify(Credential credential, String fingerprint, Runnable admitCall) {
        return Optional.<Grant>ofNullable(byHash.get(fingerprint)).map(Future::succeededFuture);
    }

    @Nullable
    Grant find(String fingerprint) {
        return byHash.get(fingerprint);
    }

    /** True if the new list differs from the old. */
    synchronized boolean replace(List<AuthSettings.StaticToken> tokens) {
        Map<String, StaticGrant> before = byHash;
        Map<String, StaticGrant> after = new HashMap<>();
        for (AuthSettings.StaticToken token : tokens) {
            Holder holder = new Holder(
                    Principal.of("static:" + token.name(), token.roles(), token.tenants(), token.limits(), roles),
                    new Profile(token.name(), token.name(), token.roles(), token.tenants()));
            StaticGrant known = before.get(token.sha256());
            after.put(
                    token.sha256(),
                    known != null && known.holder.equals(holder) ? known : new StaticGrant(token.sha256(), holder));
        }
        byHash = after;
        return !after.equals(before);
    }
}
