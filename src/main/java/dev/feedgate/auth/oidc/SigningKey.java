package dev.feedgate.auth.oidc;

import static java.nio.charset.StandardCharsets.US_ASCII;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.JWSVerifier;
import com.nimbusds.jose.crypto.ECDSAVerifier;
import com.nimbusds.jose.crypto.RSASSAVerifier;
import com.nimbusds.jose.jwk.ECKey;
import com.nimbusds.jose.jwk.JWK;
import com.nimbusds.jose.jwk.KeyOperation;
import com.nimbusds.jose.jwk.KeyUse;
import com.nimbusds.jose.jwk.RSAKey;
import com.nimbusds.jose.util.Base64URL;
import java.text.ParseException;
import java.util.Optional;
import java.util.Set;

/** One of an issuer's keys. It is withdrawn once a fetch no longer brings it, and its tokens go with it. */
final class SigningKey {
    static final Set<JWSAlgorithm> ALGORITHMS = Set.of(
            JWSAlgorithm.RS256,
            JWSAlgorithm.RS384,
            JWSAlgorithm.RS512,
            JWSAlgorithm.PS256,
            JWSAlgorithm.PS384,
            JWSAlgorithm.PS512,
            JWSAlgorithm.ES256,
            JWSAlgorithm.ES384,
            JWSAlgorithm.ES512);

    /** RFC 7518 allows no smaller RSA key. */
    private static final int MIN_RSA_BITS = 2048;

    private static final int MAX_QUICK_RSA_BITS = 4096;

    private final JWK jwk;
    private final JWSVerifier verifier;
    private final boolean quick;
    private volatile boolean withdrawn;

    private SigningKey(JWK jwk, JWSVerifier verifier) {
        this.jwk = jwk;
        this.verifier = verifier;
        this.quick = jwk instanceof RSAKey && jwk.size() <= MAX_QUICK_RSA_BITS;
    }

    /** Empty for a key that is malformed, too weak, of another kind, or not for signatures. */
    static Optional<SigningKey> of(JsonNode json) {
        try {
            // The certificates are not used, so a flaw in them costs no key.
            JWK jwk = JWK.parse(
                    json instanceof ObjectNode fields
                            ? fields.deepCopy().without("x5c").toString()
                            : "");
            if ((jwk.getKeyUse() != null && !jwk.getKeyUse().equals(KeyUse.SIGNATURE))
                    || (jwk.getKeyOperations() != null
                            && !jwk.getKeyOperations().contains(KeyOperation.VERIFY))) {
                return Optional.empty();
            }
            if (jwk instanceof RSAKey rsa && rsa.toRSAPublicKey().getModulus().bitLength() >= MIN_RSA_BITS) {
                return usable(new SigningKey(jwk, new RSASSAVerifier(rsa)));
            }
            return jwk instanceof ECKey ec ? usable(new SigningKey(jwk, new ECDSAVerifier(ec))) : Optional.empty();
        } catch (ParseException | JOSEException | RuntimeException unusable) {
            return Optional.empty();
        }
    }

    private static Optional<SigningKey> usable(SigningKey key) {
        return ALGORITHMS.stream().anyMatch(key::signsWith) ? Optional.of(key) : Optional.empty();
    }

    boolean isSameAs(SigningKey other) {
        return jwk.equals(other.jwk);
    }

    /** A token that names no key may be of any. */
    boolean isNamedBy(Jwt.Signature signature) {
        return signature.keyId() == null || signature.keyId().equals(jwk.getKeyID());
    }

    /** Whether verifying takes too little time to be felt on an event loop. The JDK's ECDSA takes milliseconds. */
    boolean isQuick() {
        return quick;
    }

    boolean signsWith(JWSAlgorithm algorithm) {
        return verifier.supportedJWSAlgorithms().contains(algorithm)
                && (jwk.getAlgorithm() == null || jwk.getAlgorithm().equals(algorithm));
    }

    /** The verifier gets a header of its own, so nothing in the token's can name a key. */
    boolean verifies(Jwt.Signature signature) {
        try {
            return verifier.verify(
                    new JWSHeader(signature.algorithm()),
                    signature.signed().getBytes(US_ASCII),
                    new Base64URL(signature.value()));
        } catch (JOSEException malformed) {
            return false;
        }
    }

    void withdraw() {
        withdrawn = true;
    }

    boolean isWithdrawn() {
        return withdrawn;
    }
}
