package dev.feedgate.auth;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.feedgate.auth.oidc.Issuer;
import dev.feedgate.auth.oidc.TokenClaims;
import dev.feedgate.auth.oidc.VerifiedToken;
import dev.feedgate.revocation.RevocationIndex;
import dev.feedgate.store.LogView;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An access token of an OIDC issuer, as the pod remembers it.
 *
 * @param answer the issuer's answer as JSON, if the claims come from there and not from the token
 */
record OidcGrant(
        Issuer issuer,
        VerifiedToken token,
        Principal principal,
        Profile profile,
        @Nullable String answer,
        LogView view) implements IssuedToken {

    @Override
    public boolean holds() {
        return token.isCurrent() && token.judge(view.revocations()) == RevocationIndex.Verdict.GOOD;
    }

    @Override
    public boolean isCertain() {
        return view.isFresh() && holds();
    }

    @Override
    public ObjectNode claims(String text) {
        return read(text).json();
    }

    @Override
    public TokenDescription describe(String text) {
        return TokenDescription.of(read(text));
    }

    boolean isRevoked() {
        return token.judge(view.revocations()) == RevocationIndex.Verdict.REVOKED;
    }

    /** About how many bytes of memory this grant takes in a cache. */
    int weight() {
        return 600
                + token.weight()
                + (answer == null ? 0 : 2 * answer.length())
                + 3 * (profile.userId().length() + profile.userName().length())
                + Stream.concat(profile.roles().stream(), profile.tenants().stream())
                        .mapToInt(name -> 60 + 2 * name.length())
                        .sum();
    }

    private TokenClaims read(String text) {
        return issuer.claims(text, answer);
    }
}
