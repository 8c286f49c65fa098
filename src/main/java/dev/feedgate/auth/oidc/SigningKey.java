package dev.feedgate.auth.oidc;

import static java.nio.charset.StandardCharsets.US_ASCII;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.crypto.impl.ECDSA;
import com.nimbusds.jose.jwk.Curve;
import com.nimbusds.jose.jwk.ECKey;
import com.nimbusds.jose.jwk.JWK;
import com.nimbusds.jose.jwk.KeyOperation;
import com.nimbusds.jose.jwk.KeyUse;
import com.nimbusds.jose.jwk.OctetKeyPair;
import com.nimbusds.jose.jwk.RSAKey;
import java.security.GeneralSecurityException;
import java.security.PublicKey;
import java.security.Signature;
import java.security.interfaces.RSAPublicKey;
import java.security.spec.MGF1ParameterSpec;
import java.security.spec.PSSParameterSpec;
import java.text.ParseException;
import java.util.Base64;
import java.util.HexFormat;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * One of an issuer's keys. A key is withdrawn once a fetch no longer brings it, and its tokens are then refused.
 *
 * <p>Providers differ in how they treat a signature of the wrong length, or with numbers out of range. This class
 * refuses those itself, so that the verdict is the same with every {@link Cryptography}.
 */
final class SigningKey {
    private static final Set<JWSAlgorithm> RSA = Set.copyOf(JWSAlgorithm.Family.RSA);
    private static final Map<Curve, JWSAlgorithm> ECDSA_BY_CURVE =
            Map.of(Curve.P_256, JWSAlgorithm.ES256, Curve.P_384, JWSAlgorithm.ES384, Curve.P_521, JWSAlgorithm.ES512);

    /** Two names of one algorithm. A key may state either name, and its tokens the other. */
    private static final Set<JWSAlgorithm> ED25519 = Set.of(JWSAlgorithm.EdDSA, JWSAlgorithm.Ed25519);

    static final Set<JWSAlgorithm> ALGORITHMS = Stream.of(RSA, ECDSA_BY_CURVE.values(), ED25519)
            .flatMap(family -> family.stream())
            .collect(Collectors.toUnmodifiableSet());

    /** RFC 7518 allows no smaller RSA key. */
    private static final int MIN_RSA_BITS = 2048;

    private static final int MAX_QUICK_RSA_BITS = 4096;

    /** Corretto refuses a longer public exponent, so such a key is left to the JDK. */
    private static final int MAX_USUAL_EXPONENT_BITS = 32;

    /** What precedes the 32 bytes of an Ed25519 key in its X.509 encoding (RFC 8410). */
    private static final String ED25519_X509_PREFIX = "302a300506032b6570032100";

    private final JWK jwk;
    private final Set<JWSAlgorithm> algorithms;
    private final Cryptography cryptography;
    private final PublicKey key;
    private final int signatureBytes;
    private final boolean quick;
    private volatile boolean withdrawn;

    private SigningKey(
            JWK jwk,
            Set<JWSAlgorithm> algorithms,
            Cryptography cryptography,
            PublicKey key,
            int signatureBytes,
            boolean quick) {
        this.jwk = jwk;
        this.algorithms = algorithms;
        this.cryptography = cryptography;
        this.key = key;
        this.signatureBytes = signatureBytes;
        this.quick = quick;
    }

    /** Empty for a key that is malformed, too weak, of another kind, or not for signatures. */
    static Optional<SigningKey> of(JsonNode json, Cryptography cryptography) {
        try {
            // The certificates are not used, so a flaw in them does not make the key unusable.
            JWK jwk = JWK.parse(
                    json instanceof ObjectNode fields
                            ? fields.deepCopy().without("x5c").toString()
                            : "");
            if ((jwk.getKeyUse() != null && !jwk.getKeyUse().equals(KeyUse.SIGNATURE))
                    || (jwk.getKeyOperations() != null
                            && !jwk.getKeyOperations().contains(KeyOperation.VERIFY))) {
                return Optional.empty();
            }
            Optional<SigningKey> key = jwk instanceof RSAKey rsa
                    ? ofRsa(rsa, cryptography)
                    : jwk instanceof ECKey ec
                            ? ofEcdsa(ec, cryptography)
                            : jwk instanceof OctetKeyPair okp ? ofEd25519(okp, cryptography) : Optional.empty();
            return key.filter(usable -> ALGORITHMS.stream().anyMatch(usable::signsWith));
        } catch (ParseException | JOSEException | GeneralSecurityException | RuntimeException unusable) {
            return Optional.empty();
        }
    }

    private static Optional<SigningKey> ofRsa(RSAKey jwk, Cryptography preferred)
            throws JOSEException, GeneralSecurityException {
        RSAPublicKey numbers = jwk.toRSAPublicKey();
        int bits = numbers.getModulus().bitLength();
        if (bits < MIN_RSA_BITS) {
            return Optional.empty();
        }
        boolean usual = numbers.getPublicExponent().bitLength() <= MAX_USUAL_EXPONENT_BITS;
        Cryptography cryptography = usual ? preferred : Cryptography.JDK;
        PublicKey key = cryptography.key("RSA", numbers.getEncoded());
        return Optional.of(
                new SigningKey(jwk, RSA, cryptography, key, (bits + 7) / 8, usual && bits <= MAX_QUICK_RSA_BITS));
    }

    private static Optional<SigningKey> ofEcdsa(ECKey jwk, Cryptography cryptography)
            throws JOSEException, GeneralSecurityException {
        JWSAlgorithm algorithm = ECDSA_BY_CURVE.get(jwk.getCurve());
        if (algorithm == null) {
            return Optional.empty();
        }
        PublicKey key = cryptography.key("EC", jwk.toECPublicKey().getEncoded());
        boolean quick = cryptography.isNative() && algorithm.equals(JWSAlgorithm.ES256);
        return Optional.of(new SigningKey(
                jwk, Set.of(algorithm), cryptography, key, ECDSA.getSignatureByteArrayLength(algorithm), quick));
    }

    private static Optional<SigningKey> ofEd25519(OctetKeyPair jwk, Cryptography cryptography)
            throws GeneralSecurityException {
        if (!jwk.getCurve().equals(Curve.Ed25519) || jwk.getDecodedX().length != 32) {
            return Optional.empty();
        }
        HexFormat hex = HexFormat.of();
        PublicKey key =
                cryptography.key("Ed25519", hex.parseHex(ED25519_X509_PREFIX + hex.formatHex(jwk.getDecodedX())));
        return Optional.of(new SigningKey(jwk, ED25519, cryptography, key, 64, cryptography.isNative()));
    }

    boolean isSameAs(SigningKey other) {
        return jwk.equals(other.jwk);
    }

    /** A signature that names no key may have been made by any key. */
    boolean isNamedBy(Jwt.Signature signature) {
        return signature.keyId() == null || signature.keyId().equals(jwk.getKeyID());
    }

    /** Whether a verification takes under about 0.2 ms, which is short enough for an event loop. */
    boolean isQuick() {
        return quick;
    }

    boolean signsWith(JWSAlgorithm algorithm) {
        if (!algorithms.contains(algorithm)) {
            return false;
        }
        return jwk.getAlgorithm() == null
                || jwk.getAlgorithm().equals(algorithm)
                || (ED25519.contains(algorithm)
                        && ED25519.contains(
                                JWSAlgorithm.parse(jwk.getAlgorithm().getName())));
    }

    /** Call this only if the key {@link #signsWith} the signature's algorithm. */
    boolean verifies(Jwt.Signature signature) {
        try {
            byte[] value = Base64.getUrlDecoder().decode(signature.value());
            if (value.length != signatureBytes) {
                return false;
            }
            if (jwk instanceof ECKey) {
                ECDSA.ensureLegalSignature(value, signature.algorithm());
                value = ECDSA.transcodeSignatureToDER(value);
            }
            Signature verifier = verifier(signature.algorithm());
            verifier.initVerify(key);
            verifier.update(signature.signed().getBytes(US_ASCII));
            return verifier.verify(value);
        } catch (JOSEException | GeneralSecurityException | RuntimeException malformed) {
            return false;
        }
    }

    /** Apart from Ed25519, a name such as PS256 gives the scheme in two letters, and then the bits of the hash. */
    private Signature verifier(JWSAlgorithm algorithm) throws GeneralSecurityException {
        if (ED25519.contains(algorithm)) {
            return cryptography.verifier("Ed25519");
        }
        String bits = algorithm.getName().substring(2);
        if (!algorithm.getName().startsWith("PS")) {
            return cryptography.verifier("SHA" + bits + (jwk instanceof ECKey ? "withECDSA" : "withRSA"));
        }
        String hash = "SHA-" + bits;
        Signature pss = cryptography.verifier("RSASSA-PSS");
        pss.setParameter(new PSSParameterSpec(
                hash,
                "MGF1",
                new MGF1ParameterSpec(hash),
                Integer.parseInt(bits) / 8,
                PSSParameterSpec.TRAILER_FIELD_BC));
        return pss;
    }

    void withdraw() {
        withdrawn = true;
    }

    boolean isWithdrawn() {
        return withdrawn;
    }
}
