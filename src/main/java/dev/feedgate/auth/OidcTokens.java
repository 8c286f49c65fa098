package dev.feedgate.auth;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.feedgate.auth.oidc.Issuer;
import dev.feedgate.auth.oidc.Jwt;
import dev.feedgate.auth.oidc.TokenClaims;
import dev.feedgate.auth.oidc.VerifiedToken;
import dev.feedgate.config.AuthSettings;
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
import org.jspecify.annotations.Nullable;

/**
 * The access tokens of the configured issuers. A signature is verified once and remembered. Everything that can change,
 * or that depends on where the token is used, is judged again at every use.
 */
final class OidcTokens implements TokenVerifier {
    /**
     * What the place where a token is used demands of it.
     *
     * @param audience null if no token is meant for this place
     * @param lightweightTokens whether the issuer will be asked for the user and the audience that a JWT lacks
     */
    record Demands(@Nullable String audience, Duration staleFor, boolean boundTokens, boolean lightweightTokens) {}

    private final Vertx vertx;
    private final AuthSettings.Roles roles;
    private final LogView view;
    private final Map<String, Issuer> issuers = new HashMap<>();
    private final Cache<String, OidcGrant> verified;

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

    /** Judges a token for the feed's own routes. */
    @Override
    public Optional<Future<Grant>> verify(Credential credential, String fingerprint, Runnable admitCall) {
        if (!(credential instanceof Credential.Token token)) {
            return Optional.empty();
        }
        OidcGrant known = known(fingerprint);
        if (known != null) {
            return Optional.of(admitToFeed(known));
        }
        Jwt jwt = Jwt.parse(token.secret());
        Issuer issuer = jwt == null ? null : issuers.get(jwt.issuer());
        return jwt == null || issuer == null
                ? Optional.empty()
                : Optional.of(verifySignature(issuer, jwt, fingerprint, false).compose(this::admitToFeed));
    }

    /** Null unless an issuer with this url is configured. */
    @Nullable
    Issuer issuer(String url) {
        return issuers.get(url);
    }

    /** The JWT with this fingerprint, if its signature was verified before and it has not lapsed since. */
    @Nullable
    OidcGrant known(String fingerprint) {
        OidcGrant known = verified.getIfPresent(fingerprint);
        if (known == null || known.token().isCurrent()) {
            return known;
        }
        verified.invalidate(fingerprint);
        return null;
    }

    /** Remembers the token if it verifies. Fails as {@link Issuer#verify} does. */
    Future<OidcGrant> verifySignature(Issuer issuer, Jwt jwt, String fingerprint, boolean mayLackUser) {
        return issuer.verify(jwt, mayLackUser).map(good -> {
            OidcGrant grant = grant(issuer, good, null);
            verified.put(fingerprint, grant);
            return grant;
        });
    }

    /** @param answer the issuer's answer, if the claims come from there */
    OidcGrant grant(Issuer issuer, Issuer.Verified good, @Nullable String answer) {
        TokenClaims claims = good.claims();
        Profile profile = new Profile(claims.userId(), claims.userName(), claims.roles(), claims.tenants());
        // The id is a key in the database, which takes neither any length nor any character.
        String subject = claims.subject();
        boolean plain = subject.length() <= Text.MAX_NAME && subject.chars().allMatch(c -> c >= ' ' && c <= '~');
        String id = "oidc:" + issuer.settings().url() + (plain ? " " + subject : "#" + Text.sha256(subject));
        Principal principal = Principal.of(id, profile.roles(), profile.tenants(), Map.of(), roles);
        return new OidcGrant(issuer, good.token(), principal, profile, answer, view);
    }

    /** Whether the token is meant for this place, and has not been revoked. A view that is not fresh is waited for. */
    Future<Verdict> judge(OidcGrant grant, Demands demands) {
        String unfit = whyUnfit(grant.token(), demands);
        if (unfit != null) {
            return Future.succeededFuture(Verdict.Refused.because(unfit, grant));
        }
        return view.whenFreshWithin(demands.staleFor(), vertx)
                .compose(
                        fresh -> Future.succeededFuture(byTheFeed(grant)),
                        failure -> Verdict.ofFailure(failure, grant));
    }

    private static @Nullable String whyUnfit(VerifiedToken token, Demands demands) {
        if (token.namesAudience() ? !token.isFor(demands.audience()) : !demands.lightweightTokens()) {
            return "it is meant for another audience";
        }
        if (token.isLightweight() && !demands.lightweightTokens()) {
            return "it names no user in sub";
        }
        if (token.isBound() && !demands.boundTokens()) {
            return "it is bound to a key (cnf), so it is not a bearer token";
        }
        return token.whyLapsed();
    }

    private Verdict byTheFeed(OidcGrant grant) {
        RevocationIndex revocations = view.revocations();
        return switch (grant.token().judge(revocations)) {
            case GOOD -> new Verdict.Good(grant);
            case REVOKED ->
                new Verdict.Refused(
                        Jwt.refused("it has been revoked").getMessage(),
                        grant,
                        grant.token().revokingPositions(requireNonNull(revocations)));
            case TOO_OLD ->
                Verdict.Refused.because("it is too old, since retention has removed revocations from its time", grant);
            case UNKNOWN ->
                new Verdict.Unknown(
                        Refusal.unavailable(
                                        "this pod has no room for all the revocations that could apply to the token")
                                .getMessage(),
                        grant);
        };
    }

    private Future<Grant> admitToFeed(OidcGrant grant) {
        Demands demands = new Demands(grant.issuer().settings().audience(), Duration.ZERO, false, false);
        return judge(grant, demands)
                .compose(verdict -> verdict instanceof Verdict.Good
                        ? Future.succeededFuture(grant)
                        : Future.failedFuture(new Refusal(verdict.status(), verdict.reason())));
    }
}
