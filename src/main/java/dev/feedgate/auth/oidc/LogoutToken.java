package dev.feedgate.auth.oidc;

import com.fasterxml.jackson.databind.JsonNode;
import dev.feedgate.revocation.RevocationRule;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a logout token says (OpenID Connect Back-Channel Logout 1.0). It has a user, a session or both.
 *
 * @param signedPart the token without its signature, which is the same however the signature is spelt
 * @param user the token's {@code sub}
 * @param session the token's {@code sid}
 */
public record LogoutToken(
        String signedPart, @Nullable String user, @Nullable String session, List<String> audiences, Instant issuedAt) {
    static final String EVENT = "http://schemas.openid.net/event/backchannel-logout";
    private static final Duration MAX_AGE = Duration.ofMinutes(10);

    /**
     * Applies every rule but the signature's, and throws a 401 for the first one that is broken. It does not ask for
     * {@code typ}, {@code exp} or {@code jti}, because some issuers leave them out.
     */
    static LogoutToken read(Jwt jwt, String issuer, List<String> clients) {
        JsonNode claims = jwt.claims();
        if (!jwt.issuer().equals(issuer)) {
            throw Jwt.refused("it is from another issuer");
        }
        if (!claims.path("events").has(EVENT) || claims.has("nonce")) {
            throw Jwt.refused("it is not a logout token, which has the logout event in events and no nonce");
        }
        List<String> audiences = Claims.items(claims.path("aud"));
        if (Collections.disjoint(audiences, clients)) {
            throw Jwt.refused("its aud is none of the source's clients");
        }
        String user = Claims.text(claims.path("sub"));
        String session = Claims.text(claims.path("sid"));
        if (user == null && session == null) {
            throw Jwt.refused("it has neither sub nor sid");
        }
        long now = System.currentTimeMillis();
        long issuedAt = Claims.time(claims, "iat");
        if (issuedAt > now + RevocationRule.LEEWAY.toMillis()) {
            throw Jwt.refused("it is from the future");
        }
        if (issuedAt < now - MAX_AGE.toMillis()) {
            throw Jwt.refused("it is more than 10 minutes old");
        }
        if (claims.hasNonNull("exp") && Claims.time(claims, "exp") <= now) {
            throw Jwt.refused("it has expired");
        }
        return new LogoutToken(jwt.signedPart(), user, session, audiences, Instant.ofEpochMilli(issuedAt));
    }

    /** Leaves out the token, which must not reach the log. */
    @Override
    public String toString() {
        return "a logout token";
    }
}
