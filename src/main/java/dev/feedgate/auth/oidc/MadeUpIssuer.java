package dev.feedgate.auth.oidc;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.JWSObject;
import com.nimbusds.jose.Payload;
import com.nimbusds.jose.crypto.RSASSASigner;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.RSAKey;
import com.nimbusds.jose.jwk.gen.RSAKeyGenerator;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;

/** An issuer for the demo and the warm-up, whose private key never leaves this object. Its methods block. */
public final class MadeUpIssuer {
    public static final String URL = "https://sso.example.com/made-up";
    public static final String AUDIENCE = "orders-api";

    private static final String CLIENT = "web";

    private final RSAKey key;

    public MadeUpIssuer() {
        try {
            key = new RSAKeyGenerator(2048).keyID("made-up").generate();
        } catch (JOSEException e) {
            throw new IllegalStateException("every Java platform has RSA", e);
        }
    }

    /** Writes the public key to the file, and returns this issuer's item of {@code auth.issuers}. */
    public JsonObject setting(Path keys) throws IOException {
        Files.writeString(keys, new JWKSet(key).toString());
        return JsonObject.of("url", URL, "jwksFile", keys.toString());
    }

    /** An item of {@code checks} that takes its tokens. */
    public static JsonObject check(String name) {
        return JsonObject.of("name", name, "issuer", URL, "audience", AUDIENCE);
    }

    /** An item of {@code sources} that takes its logout tokens. */
    public static JsonObject backchannel(String name) {
        return JsonObject.of("name", name, "backchannel", JsonObject.of("issuer", URL, "clients", List.of(CLIENT)));
    }

    public String logoutToken(String user) {
        return token(user, JsonObject.of("aud", CLIENT, "events", JsonObject.of(LogoutToken.EVENT, JsonObject.of())));
    }

    /** A token that is good for a day. */
    public String token(String user, JsonObject furtherClaims) {
        long now = Instant.now().getEpochSecond();
        JsonObject claims = JsonObject.of("iss", URL, "aud", AUDIENCE, "sub", user, "iat", now, "exp", now + 86_400);
        JWSObject token = new JWSObject(
                new JWSHeader.Builder(JWSAlgorithm.RS256).keyID(key.getKeyID()).build(),
                new Payload(claims.mergeIn(furtherClaims).encode()));
        try {
            token.sign(new RSASSASigner(key));
        } catch (JOSEException e) {
            throw new IllegalStateException("every Java platform has RSA", e);
        }
        return token.serialize();
    }
}
