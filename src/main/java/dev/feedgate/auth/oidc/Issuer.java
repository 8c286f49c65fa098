package dev.feedgate.auth.oidc;

import static java.util.Objects.requireNonNullElse;

import dev.feedgate.config.IssuerSettings;
import dev.feedgate.feed.Refusal;
import dev.feedgate.revocation.RevocationRule;
import dev.feedgate.revocation.TokenNames;
import io.micrometer.core.instrument.MeterRegistry;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.util.List;

/** Verifies the access tokens of one OIDC issuer. Any thread may use it. */
public final class Issuer {
    /** @param name empty if the token has none */
    public record Verified(VerifiedToken token, String user, String name, List<String> roles, List<String> tenants) {}

    private final IssuerSettings settings;
    private final Signatures signatures;

    /** Begins to fetch the keys, and does not wait for them. */
    public Issuer(Vertx vertx, IssuerSettings settings, MeterRegistry metrics) {
        this.settings = settings;
        this.signatures = new Signatures(vertx, settings, metrics);
    }

    public IssuerSettings settings() {
        return settings;
    }

    /**
     * Completes on the caller's context, or fails with a 401 or a 503. What is cheap comes first, so that a token that
     * is bad anyway costs no signature and no fetch.
     */
    public Future<Verified> verify(Jwt jwt) {
        try {
            Jwt.Signature signature = jwt.signature();
            String user = jwt.text("sub");
            if (user == null) {
                throw Jwt.refused("it names no user in sub");
            }
            long validUntil = validUntil(jwt);
            return signatures.verify(signature).map(key -> describe(jwt, user, key, validUntil));
        } catch (Refusal refusal) {
            return Future.failedFuture(refusal);
        }
    }

    private long validUntil(Jwt jwt) {
        long now = System.currentTimeMillis();
        long expires = jwt.time("exp");
        long issuedAt = jwt.time("iat");
        long tooOld = issuedAt + settings.maxTokenAge().toMillis();
        if (expires <= now) {
            throw Jwt.refused("it has expired");
        }
        if (Math.max(issuedAt, jwt.has("nbf") ? jwt.time("nbf") : 0) > now + RevocationRule.LEEWAY.toMillis()) {
            throw Jwt.refused("it is from the future");
        }
        if (tooOld <= now) {
            throw Jwt.refused("it is older than maxTokenAge");
        }
        return Math.min(expires, tooOld);
    }

    private Verified describe(Jwt jwt, String user, SigningKey key, long validUntil) {
        List<String> tenants = jwt.names(settings.tenantsClaim());
        String party = jwt.text("azp");
        TokenNames names = new TokenNames(
                jwt.signedPart(),
                jwt.text("jti"),
                settings.url(),
                user,
                jwt.text("sid"),
                party == null ? jwt.text("client_id") : party,
                tenants);
        return new Verified(
                new VerifiedToken(
                        key,
                        jwt.audiences(),
                        jwt.time("iat"),
                        validUntil,
                        RevocationRule.keysOf(names, settings.revokeOn())),
                user,
                requireNonNullElse(jwt.text("preferred_username"), ""),
                jwt.names(settings.rolesClaim()),
                tenants);
    }
}
