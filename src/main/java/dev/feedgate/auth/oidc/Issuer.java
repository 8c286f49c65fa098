package dev.feedgate.auth.oidc;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.feedgate.config.IssuerSettings;
import dev.feedgate.feed.Refusal;
import io.micrometer.core.instrument.MeterRegistry;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Verifies the tokens of one OIDC issuer. Any thread may use it. Futures complete on the caller's context, or fail with
 * a {@link Refusal}: 401 for a bad token, and 503 if its key cannot be known.
 */
public final class Issuer {
    /**
     * A verified token with its claims. The claims are too large to cache, so the caller takes what it needs and drops
     * them.
     */
    public record Verified(VerifiedToken token, TokenClaims claims) {}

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
     * Verifies an access token. The claims are looked at first, so that a token that is bad anyway costs neither a
     * signature nor a fetch of keys.
     *
     * @param mayLackUser whether the caller can ask the issuer about a token that has no {@code sub}
     */
    public Future<Verified> verify(Jwt jwt, boolean mayLackUser) {
        try {
            Jwt.Signature signature = jwt.signature();
            TokenClaims claims = new TokenClaims(settings, jwt.text(), jwt, null);
            claims.requireAccessToken();
            if (claims.subject().isEmpty() && !mayLackUser) {
                throw Jwt.refused("it names no user in sub");
            }
            String lapsed = VerifiedToken.whyLapsed(
                    claims.expires(), claims.issuedAt() + settings.maxTokenAge().toMillis());
            if (lapsed != null) {
                throw Jwt.refused(lapsed);
            }
            return signatures
                    .verify(signature)
                    .map(key -> new Verified(new VerifiedToken(settings, claims, key), claims));
        } catch (Refusal refusal) {
            return Future.failedFuture(refusal);
        }
    }

    /**
     * Takes the issuer's answer that a token is active as that token's claims. Throws a 401 if they do not describe an
     * access token.
     *
     * @param signed what the signature has shown of a lightweight token; null for an opaque one
     */
    public Verified accept(TokenClaims answer, @Nullable VerifiedToken signed) {
        answer.requireAccessToken();
        return new Verified(new VerifiedToken(settings, answer, signed == null ? null : signed.key()), answer);
    }

    /**
     * Reads a token's claims, and verifies nothing.
     *
     * @param answer the issuer's answer about the token, as JSON; null to read the token's own payload
     */
    public TokenClaims claims(String token, @Nullable String answer) {
        return new TokenClaims(
                settings, token, Jwt.parse(token), answer == null ? null : Jwt.json(answer.getBytes(UTF_8)));
    }

    /** Verifies only the signature, so that a token that has expired or is of the wrong kind can still be described. */
    public Future<TokenClaims> signedClaims(Jwt jwt) {
        return Future.succeededFuture()
                .compose(begun -> signatures.verify(jwt.signature()))
                .map(key -> new TokenClaims(settings, jwt.text(), jwt, null));
    }

    /** Verifies a logout token for one of these clients. If its key is unknown, this waits for the next fetch of keys. */
    public Future<LogoutToken> verifyLogout(String token, List<String> clients) {
        try {
            Jwt jwt = Jwt.parse(token);
            if (jwt == null) {
                throw Jwt.refused("it is not a JWT with an iss");
            }
            Jwt.Signature signature = jwt.signature();
            LogoutToken logout = LogoutToken.read(jwt, settings.url(), clients);
            return signatures.verifyPatiently(signature).map(logout);
        } catch (Refusal refusal) {
            return Future.failedFuture(refusal);
        }
    }
}
