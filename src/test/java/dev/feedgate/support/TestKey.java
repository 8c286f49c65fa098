package dev.feedgate.support;

import static java.nio.charset.StandardCharsets.US_ASCII;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.JWSSigner;
import com.nimbusds.jose.crypto.factories.DefaultJWSSignerFactory;
import com.nimbusds.jose.jwk.Curve;
import com.nimbusds.jose.jwk.JWK;
import com.nimbusds.jose.jwk.gen.ECKeyGenerator;
import com.nimbusds.jose.util.Base64URL;
import io.vertx.core.json.JsonObject;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.Signature;
import java.util.Arrays;

/** A key for one signature algorithm. The algorithm's name is also the key's id. */
public final class TestKey {
    private interface Signer {
        Base64URL sign(byte[] content) throws GeneralSecurityException, JOSEException;
    }

    private final String algorithm;
    private final JsonObject published;
    private final Signer signer;

    private TestKey(String algorithm, JsonObject published, Signer signer) {
        this.algorithm = algorithm;
        this.published = published.put("kid", algorithm);
        this.signer = signer;
    }

    /** @param algorithm as in a token's {@code alg} */
    public static TestKey of(String algorithm) {
        try {
            if (algorithm.startsWith("Ed")) {
                return ed25519(algorithm);
            }
            JWSAlgorithm parsed = JWSAlgorithm.parse(algorithm);
            JWK key = algorithm.startsWith("ES")
                    ? new ECKeyGenerator(
                                    Curve.forJWSAlgorithm(parsed).iterator().next())
                            .generate()
                    : TestIssuer.RSA;
            JWSSigner signer = new DefaultJWSSignerFactory().createJWSSigner(key);
            return new TestKey(
                    algorithm, TestIssuer.published(key), content -> signer.sign(new JWSHeader(parsed), content));
        } catch (GeneralSecurityException | JOSEException e) {
            throw new IllegalStateException(e);
        }
    }

    /** Nimbus would need a further library to sign with Ed25519. */
    private static TestKey ed25519(String algorithm) throws GeneralSecurityException {
        KeyPair pair = KeyPairGenerator.getInstance("Ed25519").generateKeyPair();
        byte[] x509 = pair.getPublic().getEncoded();
        Base64URL point = Base64URL.encode(Arrays.copyOfRange(x509, x509.length - 32, x509.length));
        return new TestKey(algorithm, JsonObject.of("kty", "OKP", "crv", "Ed25519", "x", point.toString()), content -> {
            Signature signature = Signature.getInstance("Ed25519");
            signature.initSign(pair.getPrivate());
            signature.update(content);
            return Base64URL.encode(signature.sign());
        });
    }

    /** The public key as a JWK. */
    public JsonObject published() {
        return published.copy();
    }

    public String token(JsonObject claims) {
        String signed = TestIssuer.encoded(JsonObject.of("alg", algorithm, "kid", algorithm)) + "."
                + TestIssuer.encoded(claims);
        try {
            return signed + "." + signer.sign(signed.getBytes(US_ASCII));
        } catch (GeneralSecurityException | JOSEException e) {
            throw new IllegalStateException(e);
        }
    }
}
