package dev.feedgate.auth;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.feedgate.auth.oidc.Issuer;
import dev.feedgate.auth.oidc.Jwt;
import dev.feedgate.auth.oidc.VerifiedToken;
import dev.feedgate.config.AuthSettings;
import dev.feedgate.config.CheckSettings;
import dev.feedgate.config.IssuerSettings;
import dev.feedgate.feed.Refusal;
import dev.feedgate.feed.Text;
import dev.feedgate.revocation.RevocationIndex;
import dev.feedgate.store.LogView;
import io.micrometer.core.instrument.MeterRegistry;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The JWTs of the configured issuers. A signature is checked once; the log's revocations are asked at every use. */
final class OidcTokens implements TokenVerifier {
    private final Vertx vertx;
    private final AuthSettings.Roles roles;
    private final LogView view;
    private final Map<String, Issuer> issuers = new HashMap<>();
    private final Cache<String, OidcGrant> verified;

    private record OidcGrant(
            IssuerSettings issuer, VerifiedToken token, Principal principal, Profile profile, LogView view)
            implements Grant {
        @Override
        public boolean holds() {
            return token.isCurrent() && token.judge(view.revocations()) == RevocationIndex.Verdict.GOOD;
        }

        @Override
        public boolean isCertain() {
            return view.isFresh() && holds();
        }

        int weight() {
            return 600
                    + token.weight()
                    + 3 * (profile.userId().length() + profile.userName().length())
                    + Stream.concat(profile.roles().stream(), profile.tenants().stream())
                            .mapToInt(name -> 60 + 2 * name.length())
                            .sum();
        }
    }

    OidcTokens(Vertx vertx, AuthSettings settings, LogView view, MeterRegistry metrics) {
        this.vertx = vertx;
        this.roles = settings.roles();
        this.view = view;
        settings.issuers().forEach(issuer -> issuers.put(issuer.url(), new Issuer(vertx, issuer, metrics)));
        verified = Caffeine.newBuilder()
                .maximumWeight(settings.tokenMemory())
                .<String, OidcGrant>weigher((fingerprint, grant) -> grant.weight())
                .executor(Runnable::run)
                .build();
    }

    @Override
    public Optional<Future<Grant>> verify(Credential credential, String fingerprint, Runnable admitCall) {
        Future<OidcGrant> found =
                credential instanceof Credential.Token token ? find(token.secret(), fingerprint) : null;
        return found == null
                ? Optional.empty()
                : Optional.of(found.compose(grant -> judge(grant, grant.issuer().audience(), Duration.ZERO)));
    }

    Future<Grant> check(CheckSettings check, String token, String fingerprint) {
        Future<OidcGrant> found = find(token, fingerprint);
        if (found == null) {
            return Future.failedFuture(Jwt.parse(token) == null ? Jwt.refused("it is not a JWT") : ofAnotherIssuer());
        }
        return found.compose(grant -> grant.issuer().url().equals(check.issuer())
                ? judge(grant, check.audience(), check.staleFor())
                : Future.failedFuture(ofAnotherIssuer()));
    }

    /** Whether it is a JWT that names one of the issuers, be it good or bad. */
    boolean claims(String token) {
        Jwt jwt = Jwt.parse(token);
        return jwt != null && issuers.containsKey(jwt.issuer());
    }

    /** Null unless it names one of the issuers. */
    private @Nullable Future<OidcGrant> find(String token, String fingerprint) {
        OidcGrant known = verified.getIfPresent(fingerprint);
        if (known != null) {
            if (known.token().isCurrent()) {
                return Future.succeededFuture(known);
            }
            verified.invalidate(fingerprint);
        }
        Jwt jwt = Jwt.parse(token);
        Issuer issuer = jwt == null ? null : issuers.get(jwt.issuer());
        if (jwt == null || issuer == null) {
            return null;
        }
        return issuer.verify(jwt).map(good -> {
            OidcGrant grant = grant(issuer.settings(), good);
            verified.put(fingerprint, grant);
            return grant;
        });
    }

    private Future<Grant> judge(OidcGrant grant, @Nullable String audience, Duration staleFor) {
        if (!grant.token().isFor(audience)) {
            return Future.failedFuture(Jwt.refused("it is meant for another audience"));
        }
        return view.whenFreshWithin(staleFor, vertx).compose(fresh -> switch (grant.token()
                .judge(view.revocations())) {
            case GOOD -> Future.succeededFuture(grant);
            case REVOKED -> Future.failedFuture(Jwt.refused("it has been revoked"));
            case TOO_OLD ->
                Future.failedFuture(Jwt.refused("it is too old: retention has removed revocations from its time"));
            case UNKNOWN ->
                Future.failedFuture(
                        Refusal.unavailable("the token is older than the revocations that this pod has room for"));
        });
    }

    private OidcGrant grant(IssuerSettings issuer, Issuer.Verified good) {
        // The id is a key in the database, which takes neither any length nor any character.
        boolean plain =
                good.user().length() <= Text.MAX_NAME && good.user().chars().allMatch(c -> c >= ' ' && c <= '~');
        String id = "oidc:" + issuer.url() + (plain ? " " + good.user() : "#" + Text.sha256(good.user()));
        return new OidcGrant(
                issuer,
                good.token(),
                Principal.of(id, good.roles(), good.tenants(), Map.of(), roles),
                new Profile(good.user(), good.name(), good.roles(), good.tenants()),
                view);
    }

    private static Refusal ofAnotherIssuer() {
        return Jwt.refused("it is from another issuer");
    }
}
