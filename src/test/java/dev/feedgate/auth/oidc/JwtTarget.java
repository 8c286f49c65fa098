package dev.feedgate.auth.oidc;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.feedgate.config.IssuerSettings;
import dev.feedgate.config.Settings;
import dev.feedgate.feed.Refusal;
import dev.feedgate.fuzz.FuzzTarget;
import java.util.Base64;
import java.util.List;
import java.util.Map;

/** The input is a token's header and payload on two lines, which a fuzzer changes more easily than Base64. */
public final class JwtTarget implements FuzzTarget {
    static final IssuerSettings ISSUER =
            Settings.parse("""
        auth:
          issuers:
            - {url: i, jwksUrl: "http://127.0.0.1/keys", rolesClaim: access.roles, tenantsClaim: org, userClaim: oid, clientClaim: aud}""", Map.of()).auth().issuers().get(0);

    @Override
    public List<String> seeds() {
        return List.of("""
                {"alg":"RS256","typ":"JWT","kid":"k"}
                {"iss":"i","sub":7,"aud":["a"],"iat":1,"exp":1.5e9,"typ":"Bearer","access":{"roles":["r"]}}""");
    }

    @Override
    public boolean accepts(byte[] input) {
        String text = new String(input, ISO_8859_1);
        StringBuilder token = new StringBuilder();
        for (String part : text.split("\n", 2)) {
            token.append(Base64.getUrlEncoder().withoutPadding().encodeToString(part.getBytes(ISO_8859_1)))
                    .append('.');
        }
        reads(text);
        return reads(token + "c2ln");
    }

    /** Does all that a check and explain do with claims. */
    static void readAll(TokenClaims claims) {
        claims.names();
        claims.roles();
        claims.userId();
        claims.userName();
        claims.requireAccessToken();
        new VerifiedToken(ISSUER, claims, null).weight();
    }

    private static boolean reads(String token) {
        Jwt jwt = Jwt.parse(token);
        if (jwt == null) {
            return false;
        }
        try {
            jwt.signature();
            TokenClaims claims = new TokenClaims(ISSUER, token, jwt, null);
            readAll(claims);
            return true;
        } catch (Refusal refused) {
            return false;
        }
    }
}
