package dev.feedgate.auth.oidc;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.nimbusds.jose.JWSAlgorithm;
import dev.feedgate.config.IssuerSettings;
import dev.feedgate.feed.Refusal;
import java.io.IOException;
import java.util.Base64;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A token in the form of a signed JWT. Nothing in it is verified, and no {@code toString} shows it. */
public final class Jwt {
    private static final ObjectMapper JSON = new ObjectMapper().enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);
    private static final Set<String> HEADER_TYPES = Set.of("jwt", "at+jwt", "application/jwt", "application/at+jwt");

    /** Far enough for any real time, and too near for sums to overflow. */
    private static final double MAX_SECONDS = 1e13;

    private final String text;
    private final int headerEnd;
    private final int payloadEnd;
    private final JsonNode claims;

    private Jwt(String text, int headerEnd, int payloadEnd, JsonNode claims) {
        this.text = text;
        this.headerEnd = headerEnd;
        this.payloadEnd = payloadEnd;
        this.claims = claims;
    }

    /** Null unless it has a payload that names an issuer. */
    public static @Nullable Jwt parse(String text) {
        int headerEnd = text.indexOf('.');
        if (headerEnd < 0) {
            return null;
        }
        int second = text.indexOf('.', headerEnd + 1);
        int payloadEnd = second < 0 ? text.length() : second;
        JsonNode claims = json(text.substring(headerEnd + 1, payloadEnd));
        return claims.path("iss").isTextual() ? new Jwt(text, headerEnd, payloadEnd, claims) : null;
    }

    public String issuer() {
        return claims.path("iss").asText();
    }

    /** What the header says about the signature. */
    record Signature(JWSAlgorithm algorithm, @Nullable String keyId, String signed, String value) {
        @Override
        public String toString() {
            return "a signature";
        }
    }

    /** Throws a 401 unless this is a JWS of an access token, signed in a way that is allowed. */
    Signature signature() {
        if (text.length() > IssuerSettings.MAX_TOKEN_BYTES) {
            throw refused("it is larger than 16 KiB");
        }
        JsonNode header = json(text.substring(0, headerEnd));
        JWSAlgorithm algorithm = JWSAlgorithm.parse(header.path("alg").asText());
        if (!SigningKey.ALGORITHMS.contains(algorithm)) {
            throw refused("it is not signed with RSA, RSA-PSS or ECDSA");
        }
        String value = text.substring(Math.min(payloadEnd + 1, text.length()));
        if (value.isEmpty() || !isBase64Url(value)) {
            throw refused("its signature is missing or malformed");
        }
        if (header.has("crit")) {
            throw refused("its header has critical extensions");
        }
        if ((header.has("typ")
                        && !HEADER_TYPES.contains(header.get("typ").asText().toLowerCase(Locale.ROOT)))
                || (claims.has("typ") && !claims.get("typ").asText().equalsIgnoreCase("Bearer"))) {
            throw refused("it is not an access token");
        }
        return new Signature(algorithm, header.path("kid").textValue(), signedPart(), value);
    }

    String signedPart() {
        return text.substring(0, payloadEnd);
    }

    /** Null if the claim is absent or empty, or is no single value. */
    @Nullable
    String text(String claim) {
        return plain(claims.path(claim));
    }

    /** The items of a list, the keys of an object, or one value. */
    List<String> names(List<String> path) {
        JsonNode claim = path.isEmpty() ? MissingNode.getInstance() : claims;
        for (String name : path) {
            claim = claim.path(name);
        }
        Set<String> names = new LinkedHashSet<>();
        claim.fieldNames().forEachRemaining(names::add);
        for (JsonNode item : claim.isArray() ? claim : List.of(claim)) {
            String name = plain(item);
            if (name != null) {
                names.add(name);
            }
        }
        return List.copyOf(names);
    }

    List<String> audiences() {
        return claims.path("aud").isObject() ? List.of() : names(List.of("aud"));
    }

    boolean has(String claim) {
        return claims.hasNonNull(claim);
    }

    /** In epoch milliseconds. */
    long time(String claim) {
        JsonNode seconds = claims.path(claim);
        if (!seconds.isNumber()) {
            throw refused("it has no time in " + claim);
        }
        return Math.round(Math.max(-MAX_SECONDS, Math.min(seconds.doubleValue(), MAX_SECONDS)) * 1000);
    }

    /** @param reason goes into a header, so it holds nothing from the token */
    public static Refusal refused(String reason) {
        return Refusal.unauthorized("the token is not valid: " + reason);
    }

    private static @Nullable String plain(JsonNode value) {
        return (value.isTextual() || value.isIntegralNumber())
                        && !value.asText().isEmpty()
                ? value.asText()
                : null;
    }

    private static boolean isBase64Url(String text) {
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (!((c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') || c == '-' || c == '_')) {
                return false;
            }
        }
        return true;
    }

    private static JsonNode json(String encoded) {
        try {
            return JSON.readTree(Base64.getUrlDecoder().decode(encoded));
        } catch (IOException | IllegalArgumentException malformed) {
            return MissingNode.getInstance();
        }
    }
}
