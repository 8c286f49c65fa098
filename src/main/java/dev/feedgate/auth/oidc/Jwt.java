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
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A token in the form of a signed JWT. Nothing in it is verified, and no {@code toString} shows it. */
public final class Jwt {
    private static final ObjectMapper JSON = new ObjectMapper().enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);
    private static final Set<String> HEADER_TYPES = Set.of("jwt", "at+jwt", "application/jwt", "application/at+jwt");

    private final String text;
    private final int headerEnd;
    private final int payloadEnd;
    private final JsonNode claims;

    /** Parsed when it is first needed, since a token that only has its claims read does not need it. */
    private @Nullable JsonNode header;

    private Jwt(String text, int headerEnd, int payloadEnd, JsonNode claims) {
        this.text = text;
        this.headerEnd = headerEnd;
        this.payloadEnd = payloadEnd;
        this.claims = claims;
    }

    /** Null unless the text has a payload that names an issuer. */
    public static @Nullable Jwt parse(String text) {
        int headerEnd = text.indexOf('.');
        if (headerEnd < 0) {
            return null;
        }
        int second = text.indexOf('.', headerEnd + 1);
        int payloadEnd = second < 0 ? text.length() : second;
        JsonNode claims = decode(text.substring(headerEnd + 1, payloadEnd));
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

    /** Throws a 401 unless this is a JWS that is signed in a way that is allowed. */
    Signature signature() {
        if (text.length() > IssuerSettings.MAX_TOKEN_BYTES) {
            throw refused("it is larger than 16 KiB");
        }
        JsonNode header = header();
        JWSAlgorithm algorithm = JWSAlgorithm.parse(header.path("alg").asText());
        if (!SigningKey.ALGORITHMS.contains(algorithm)) {
            throw refused("it is not signed with RSA, RSA-PSS, ECDSA or Ed25519");
        }
        String value = text.substring(Math.min(payloadEnd + 1, text.length()));
        if (value.isEmpty() || !isBase64Url(value)) {
            throw refused("its signature is missing or malformed");
        }
        if (header.has("crit")) {
            throw refused("its header has critical extensions");
        }
        return new Signature(algorithm, header.path("kid").textValue(), signedPart(), value);
    }

    String signedPart() {
        return text.substring(0, payloadEnd);
    }

    String text() {
        return text;
    }

    JsonNode claims() {
        return claims;
    }

    boolean hasAccessTokenHeader() {
        JsonNode type = header().path("typ");
        return type.isMissingNode() || HEADER_TYPES.contains(type.asText().toLowerCase(Locale.ROOT));
    }

    private JsonNode header() {
        if (header == null) {
            header = decode(text.substring(0, headerEnd));
        }
        return header;
    }

    /** @param reason goes into a header, so it must hold nothing from the token */
    public static Refusal refused(String reason) {
        return Refusal.unauthorized("the token is not valid: " + reason);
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

    private static JsonNode decode(String encoded) {
        try {
            return json(Base64.getUrlDecoder().decode(encoded));
        } catch (IllegalArgumentException notBase64) {
            return MissingNode.getInstance();
        }
    }

    /** A missing node if the bytes are not JSON. */
    static JsonNode json(byte[] bytes) {
        try {
            return JSON.readTree(bytes);
        } catch (IOException malformed) {
            return MissingNode.getInstance();
        }
    }
}
