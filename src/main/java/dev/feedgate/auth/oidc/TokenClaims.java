package dev.feedgate.auth.oidc;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.feedgate.config.ClaimPath;
import dev.feedgate.config.ClaimSettings;
import dev.feedgate.config.IssuerSettings;
import dev.feedgate.feed.Text;
import dev.feedgate.revocation.RevocationRule;
import dev.feedgate.revocation.TokenNames;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What is said about one access token, read by its issuer's claim settings. The same code reads a JWT's payload and an
 * issuer's answer about an opaque token, so the same rules hold for both. It does not know whether the claims are true.
 */
public final class TokenClaims {
    private static final Set<String> ACCESS_USES = Set.of("access", "access_token");
    private static final Set<String> ACCESS_TYPES = Set.of("bearer", "dpop", "access_token");
    private static final Set<List<String>> SCOPE_CLAIMS = Set.of(List.of("scope"), List.of("scp"));

    private final IssuerSettings issuer;
    private final ClaimSettings where;
    private final String token;
    private final @Nullable Jwt jwt;

    /** The issuer's answer if there is one, and else the JWT's payload. */
    private final JsonNode claims;

    /** For a lightweight token that has an answer, both the answer and the payload. Else only {@link #claims}. */
    private final List<JsonNode> all;

    private final boolean answered;

    /**
     * @param jwt the token, parsed; null if it is opaque
     * @param answer what the issuer's introspection said; null if the JWT speaks for itself
     */
    TokenClaims(IssuerSettings issuer, String token, @Nullable Jwt jwt, @Nullable JsonNode answer) {
        this.issuer = issuer;
        this.where = issuer.claims();
        this.token = token;
        this.jwt = jwt;
        this.answered = answer != null;
        this.claims = answer == null ? requireNonNull(jwt).claims() : answer;
        this.all = answer == null || jwt == null ? List.of(claims) : List.of(answer, jwt.claims());
    }

    /** The claims. A binding that only the token states is added, since an API has to see it to ask for the proof. */
    public ObjectNode json() {
        ObjectNode json = (ObjectNode) claims;
        if (jwt != null && !json.hasNonNull("cnf") && jwt.claims().hasNonNull("cnf")) {
            json.set("cnf", jwt.claims().get("cnf"));
        }
        return json;
    }

    /** Empty if the token names no user. */
    public String subject() {
        return requireNonNullElse(Claims.text(claims.path("sub")), "");
    }

    /** The name by which the issuer's admins know the user. */
    public String userId() {
        return requireNonNullElse(Claims.text(where.user().in(claims)), subject());
    }

    /** Empty if the token has none. */
    public String userName() {
        return requireNonNullElse(Claims.text(claims.path("preferred_username")), "");
    }

    public List<String> roles() {
        JsonNode roles = where.roles().in(claims);
        return roles.isTextual() && SCOPE_CLAIMS.contains(where.roles().steps())
                ? Text.words(roles.asText()).stream().distinct().toList()
                : Claims.itemsOrKeys(roles);
    }

    public List<String> tenants() {
        return Claims.itemsOrKeys(where.tenants().in(claims));
    }

    public TokenNames names() {
        Set<String> ids = new LinkedHashSet<>();
        Set<String> users = new LinkedHashSet<>();
        Set<String> sessions = new LinkedHashSet<>();
        Set<String> clients = new LinkedHashSet<>();
        Set<String> tenants = new LinkedHashSet<>();
        for (JsonNode each : all) {
            addNames(ids, each, "jti", where.tokenId());
            addNames(users, each, "sub", where.user());
            addNames(sessions, each, "sid", where.session());
            addNames(clients, each, Claims.text(each.path("azp")) == null ? "client_id" : "azp", where.client());
            tenants.addAll(Claims.itemsOrKeys(where.tenants().in(each)));
        }
        return new TokenNames(
                jwt == null ? null : jwt.signedPart(),
                jwt == null ? token : null,
                issuer.url(),
                List.copyOf(ids),
                List.copyOf(users),
                List.copyOf(sessions),
                List.copyOf(clients),
                List.copyOf(tenants));
    }

    /** Null if the audience claim is missing, which is not the same as an empty list. */
    @Nullable
    List<String> audiences() {
        JsonNode audience = where.audience().in(claims);
        return Claims.isPresent(audience) ? Claims.items(audience) : null;
    }

    /** Whether only the holder of a key may use the token (RFC 7800). */
    boolean isBound() {
        return all.stream().anyMatch(each -> each.hasNonNull("cnf"));
    }

    /** Whether this is a JWT that leaves its user or its audience to the issuer's answer. */
    boolean isLightweight() {
        return !answered
                && (subject().isEmpty() || !Claims.isPresent(where.audience().in(claims)));
    }

    long issuedAt() {
        return all.stream().mapToLong(each -> Claims.time(each, "iat")).min().orElseThrow();
    }

    long expires() {
        return all.stream().mapToLong(each -> Claims.time(each, "exp")).min().orElseThrow();
    }

    /** Throws a 401 unless the claims describe an access token of this issuer that is not from the future. */
    void requireAccessToken() {
        if (answered) {
            requireUsableAnswer();
        }
        String type = claims.path("typ").asText();
        boolean typeFits = !claims.has("typ")
                || type.equalsIgnoreCase("Bearer")
                || (type.equalsIgnoreCase("DPoP") && (isBound() || isLightweight()));
        if (!typeFits
                || (jwt != null && !jwt.hasAccessTokenHeader())
                || claims.has("events")
                || (claims.hasNonNull("token_use")
                        && !ACCESS_USES.contains(claims.get("token_use").asText()))) {
            throw Jwt.refused("it is not an access token");
        }
        if (!isLightweight() && !where.required().stream().allMatch(path -> Claims.isPresent(path.in(claims)))) {
            throw Jwt.refused("it is not an access token, since it lacks one of requiredClaims");
        }
        long begins = Math.max(Claims.time(claims, "iat"), claims.hasNonNull("nbf") ? Claims.time(claims, "nbf") : 0);
        if (begins > System.currentTimeMillis() + RevocationRule.LEEWAY.toMillis()) {
            throw Jwt.refused("it is from the future");
        }
    }

    /** Refresh tokens and ID tokens are active too, so an answer has to show what the token is. */
    private void requireUsableAnswer() {
        if (claims.hasNonNull("iss") && !issuer.url().equals(claims.get("iss").textValue())) {
            throw Jwt.refused("it is from another issuer");
        }
        if (claims.hasNonNull("token_type")
                && !ACCESS_TYPES.contains(claims.get("token_type").asText().toLowerCase(Locale.ROOT))) {
            throw Jwt.refused("it is not an access token");
        }
        if (subject().isEmpty()) {
            throw Jwt.refused("the issuer's answer names no user in sub");
        }
        if (audiences() == null) {
            throw Jwt.refused("the issuer's answer names no audience");
        }
    }

    private static void addNames(Set<String> names, JsonNode claims, String usual, ClaimPath configured) {
        String name = Claims.text(claims.path(usual));
        if (name != null) {
            names.add(name);
        }
        names.addAll(Claims.items(configured.in(claims)));
    }
}
