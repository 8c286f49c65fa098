package dev.feedgate.config;

import java.util.List;

/**
 * Where one issuer's tokens hold what the gateway needs to know.
 *
 * @param user names the user besides {@code sub}
 * @param session names the session besides {@code sid}
 * @param client names the client besides {@code azp} and {@code client_id}
 * @param tokenId names the token besides {@code jti}
 * @param required a token that lacks one of these is not an access token
 */
public record ClaimSettings(
        ClaimPath user,
        ClaimPath session,
        ClaimPath client,
        ClaimPath tokenId,
        ClaimPath audience,
        ClaimPath roles,
        ClaimPath tenants,
        List<ClaimPath> required) {

    static ClaimSettings read(Section issuer) {
        return new ClaimSettings(
                issuer.claim("userClaim", ClaimPath.NONE),
                issuer.claim("sessionClaim", ClaimPath.NONE),
                issuer.claim("clientClaim", ClaimPath.NONE),
                issuer.claim("tokenIdClaim", ClaimPath.NONE),
                audience(issuer),
                issuer.claim("rolesClaim", ClaimPath.of("realm_access.roles")),
                issuer.claim("tenantsClaim", ClaimPath.NONE),
                issuer.texts("requiredClaims", List.of()).stream()
                        .map(ClaimPath::of)
                        .toList());
    }

    private static ClaimPath audience(Section issuer) {
        ClaimPath audience = issuer.claim("audienceClaim", ClaimPath.of("aud"));
        if (audience.steps().isEmpty()) {
            throw issuer.bad("audienceClaim", "must name a claim");
        }
        return audience;
    }
}
