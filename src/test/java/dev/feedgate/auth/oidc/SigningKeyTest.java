package dev.feedgate.auth.oidc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.jwk.Curve;
import com.nimbusds.jose.util.Base64URL;
import dev.feedgate.support.TestKey;
import io.vertx.core.json.JsonObject;
import io.vertx.core.json.jackson.DatabindCodec;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Corretto and the JDK give the same verdict on every signature. */
class SigningKeyTest {
    private static final JsonObject CLAIMS = JsonObject.of("sub", "alice");

    static Stream<Arguments> everyAlgorithm() {
        return SigningKey.ALGORITHMS.stream()
                .flatMap(algorithm -> Stream.of("JDK", "Corretto").map(name -> Arguments.of(name, algorithm)));
    }

    @ParameterizedTest
    @MethodSource("everyAlgorithm")
    void onlyTheTrueSignaturePasses(String provider, JWSAlgorithm algorithm) {
        TestKey signer = TestKey.of(algorithm.getName());
        SigningKey key = key(signer.published(), provider);
        String token = signer.token(CLAIMS);
        byte[] good = valueOf(token);

        assertThat(key.signsWith(algorithm)).isTrue();
        assertThat(key.verifies(signature(algorithm, token, good))).isTrue();
        assertThat(key.verifies(signature(algorithm, "x" + token, good))).isFalse();
        assertThat(spoilt(good)).noneMatch(value -> key.verifies(signature(algorithm, token, value)));
        assertThat(key.verifies(new Jwt.Signature(algorithm, null, token, "A"))).isFalse();
    }

    private static List<byte[]> spoilt(byte[] good) {
        int length = good.length;
        byte[] ones = new byte[length];
        Arrays.fill(ones, (byte) -1);
        byte[] zeroInFront = new byte[length + 1];
        System.arraycopy(good, 0, zeroInFront, 1, length);
        List<byte[]> values = new ArrayList<>(List.of(
                new byte[0],
                new byte[length],
                ones,
                zeroInFront,
                Arrays.copyOf(good, length + 1),
                Arrays.copyOf(good, length - 1),
                Arrays.copyOf(Arrays.copyOf(good, length / 2), length)));
        new Random(1).ints(6, 0, 8 * length).forEach(bit -> {
            byte[] flipped = good.clone();
            flipped[bit / 8] ^= (byte) (1 << (bit % 8));
            values.add(flipped);
        });
        return values;
    }

    /** ECDSA allows the second number's negative as well. Ed25519 forbids adding the group's order to it. */
    @ParameterizedTest
    @ValueSource(strings = {"JDK", "Corretto"})
    void anEquivalentSignatureIsJudgedAsItsStandardSays(String provider) {
        TestKey ecdsa = TestKey.of("ES256");
        String token = ecdsa.token(CLAIMS);
        byte[] value = valueOf(token);
        BigInteger negative = Curve.P_256.toECParameterSpec().getOrder().subtract(new BigInteger(1, value, 32, 32));
        for (int i = 0; i < 32; i++) {
            value[63 - i] = negative.shiftRight(8 * i).byteValue();
        }
        assertThat(key(ecdsa.published(), provider).verifies(signature(JWSAlgorithm.ES256, token, value)))
                .isTrue();

        TestKey ed25519 = TestKey.of("EdDSA");
        token = ed25519.token(CLAIMS);
        value = valueOf(token);
        BigInteger sum = BigInteger.TWO.pow(252).add(new BigInteger("27742317777372353535851937790883648493"));
        for (int i = 32; i < 64; i++) {
            sum = sum.add(BigInteger.valueOf(value[i] & 0xFF));
            value[i] = sum.byteValue();
            sum = sum.shiftRight(8);
        }
        assertThat(key(ed25519.published(), provider).verifies(signature(JWSAlgorithm.EdDSA, token, value)))
                .isFalse();
    }

    @ParameterizedTest
    @ValueSource(strings = {"JDK", "Corretto"})
    void aKeyServesOnlyItsOwnAlgorithms(String provider) {
        assertThat(algorithms(TestKey.of("EdDSA").published().put("alg", "EdDSA"), provider))
                .containsExactlyInAnyOrder("EdDSA", "Ed25519");
        assertThat(algorithms(TestKey.of("ES384").published(), provider)).containsExactly("ES384");
        assertThat(algorithms(TestKey.of("RS256").published().put("alg", "PS256"), provider))
                .containsExactly("PS256");
        assertThat(SigningKey.of(tree(TestKey.of("EdDSA").published().put("crv", "X25519")), cryptography(provider)))
                .isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"JDK", "Corretto"})
    void slowKeysAreKeptOffTheEventLoops(String provider) {
        JsonObject rsa = TestKey.of("RS256").published();
        String longNumber =
                Base64URL.encode(BigInteger.TWO.pow(8191).add(BigInteger.ONE)).toString();

        assertThat(key(rsa, provider).isQuick()).isTrue();
        assertThat(key(TestKey.of("ES256").published(), provider).isQuick()).isEqualTo(provider.equals("Corretto"));
        assertThat(List.of(
                        TestKey.of("ES512").published(),
                        rsa.copy().put("n", longNumber),
                        rsa.copy().put("e", longNumber.substring(0, 200) + "AAAB")))
                .noneMatch(slow -> key(slow, provider).isQuick());
    }

    @Test
    void aSetWithNoUsableKeyOrTooManyHasAWarning() {
        JsonObject key = TestKey.of("EdDSA").published();

        assertThat(keySet(List.of(JsonObject.of("kty", "RSA"))).warning()).contains("no usable key among 1");
        assertThat(keySet(Collections.nCopies(KeySet.MAX_KEYS, key)).warning()).isNull();
        KeySet tooMany = keySet(Collections.nCopies(KeySet.MAX_KEYS + 1, key));
        assertThat(tooMany.keys()).hasSize(KeySet.MAX_KEYS);
        assertThat(tooMany.warning()).contains("201 keys", "first 200");
    }

    private static KeySet keySet(List<JsonObject> keys) {
        return KeySet.of(tree(JsonObject.of("keys", keys)));
    }

    private static Stream<String> algorithms(JsonObject jwk, String provider) {
        return SigningKey.ALGORITHMS.stream()
                .filter(key(jwk, provider)::signsWith)
                .map(JWSAlgorithm::getName);
    }

    private static SigningKey key(JsonObject jwk, String provider) {
        return SigningKey.of(tree(jwk), cryptography(provider)).orElseThrow();
    }

    private static Cryptography cryptography(String provider) {
        if (provider.equals("JDK")) {
            return Cryptography.JDK;
        }
        assumeTrue(System.getProperty("os.name").equals("Linux"), "the jar has Corretto's library for Linux only");
        assertThat(Cryptography.fastest().isNative()).as("Corretto has loaded").isTrue();
        return Cryptography.fastest();
    }

    private static JsonNode tree(JsonObject json) {
        return DatabindCodec.mapper().valueToTree(json);
    }

    private static byte[] valueOf(String token) {
        return new Base64URL(token.substring(token.lastIndexOf('.') + 1)).decode();
    }

    private static Jwt.Signature signature(JWSAlgorithm algorithm, String token, byte[] value) {
        return new Jwt.Signature(
                algorithm,
                null,
                token.substring(0, token.lastIndexOf('.')),
                Base64URL.encode(value).toString());
    }
}
