package dev.feedgate.cli;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.JWSObject;
import com.nimbusds.jose.Payload;
import com.nimbusds.jose.crypto.ECDSASigner;
import com.nimbusds.jose.jwk.Curve;
import com.nimbusds.jose.jwk.ECKey;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.gen.ECKeyGenerator;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;

/**
 * A made-up issuer that has issued one token, and whose private key is gone.
 *
 * @param keys a file with its public key
 */
record DemoIssuer(Path keys, String token) {
    static final String URL = "https://sso.example.com/demo";
    static final String AUDIENCE = "orders-api";
    static final String USER = "demo-shopper";

    static DemoIssuer createIn(Path folder) throws IOException, JOSEException {
        ECKey key = new ECKeyGenerator(Curve.P_256).generate();
        long now = Instant.now().getEpochSecond();
        JWSObject token = new JWSObject(
                new JWSHeader(JWSAlgorithm.ES256),
                new Payload(JsonObject.of("iss", URL, "aud", AUDIENCE, "sub", USER, "iat", now, "exp", now + 86_400)
                        .encode()));
        token.sign(new ECDSASigner(key));
        return new DemoIssuer(
                Files.writeString(folder.resolve("keys.json"), new JWKSet(key).toString()), token.serialize());
    }
}
