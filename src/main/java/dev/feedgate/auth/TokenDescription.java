package dev.feedgate.auth;

import dev.feedgate.auth.oidc.TokenClaims;
import dev.feedgate.revocation.TokenNames;
import java.util.List;

/** The names by which a token can be revoked, and its roles, for a person who wants to know about it. */
public record TokenDescription(
        List<String> users,
        List<String> sessions,
        List<String> clients,
        List<String> tokenIds,
        List<String> tenants,
        List<String> domains,
        String issuer,
        List<String> roles) {

    static TokenDescription of(TokenClaims claims) {
        TokenNames names = claims.names();
        return new TokenDescription(
                names.users(),
                names.sessions(),
                names.clients(),
                names.ids(),
                names.tenants(),
                List.of(),
                names.issuer(),
                claims.roles());
    }
}
