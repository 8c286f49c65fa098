package dev.feedgate.bench;

import static java.nio.charset.StandardCharsets.US_ASCII;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JOSEObjectType;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.JWSObject;
import com.nimbusds.jose.Payload;
import com.nimbusds.jose.crypto.RSASSASigner;
import com.nimbusds.jose.jwk.KeyUse;
import com.nimbusds.jose.jwk.RSAKey;
import com.nimbusds.jose.jwk.gen.RSAKeyGenerator;
import com.nimbusds.jose.util.Base64URL;
import dev.feedgate.support.TestIssuer;
import dev.feedgate.support.TestKey;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.nio.file.Path;
import java.security.PublicKey;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.IntStream;

/** Signs access tokens that have the claims and the size of Keycloak's. Each has a user and a session of its own. */
final class Issuer {
    static final String CHECK = "/identity/check/api";

    private static final String URL = "https://sso.example.com/realms/shop";

    /** Before every revocation of the loaded log, so that none can be passed over by its time. */
    private static final Instant ISSUED = Instant.parse("2025-03-04T04:00:00Z");

    /** The number of a session that no scenario revokes. */
    private static final int NEVER_REVOKED = -1;

    private final RSAKey key;
    private final PublicKey publicKey;
    private final RSASSASigner signer;
    private final Map<String, TestKey> curveKeys =
            Map.of("ES256", TestKey.of("ES256"), "ES512", TestKey.of("ES512"), "Ed25519", TestKey.of("Ed25519"));
    private final Path keyFile;
    private final List<String> tokens = new ArrayList<>();

    Issuer(Options options) {
        try {
            key = new RSAKeyGenerator(2048)
                    .keyUse(KeyUse.SIGNATURE)
                    .keyIDFromThumbprint(true)
                    .generate();
            publicKey = key.toPublicKey();
            signer = new RSASSASigner(key);
        } catch (JOSEException e) {
            throw new IllegalStateException(e);
        }
        JsonArray published = JsonArray.of(TestIssuer.published(key));
        curveKeys.values().forEach(other -> published.add(other.published()));
        keyFile = Processes.write(
                options, "jwks.json", JsonObject.of("keys", published).encode());
    }

    /** For a pod that checks these tokens. With this age, no revocation of a kept log ever lapses. */
    Map<String, Object> settings() {
        return Map.of(
                "auth.issuers",
                List.of(Map.of(
                        "url",
                        URL,
                        "jwksFile",
                        keyFile.toString(),
                        "tenantsClaim",
                        "organization",
                        "maxTokenAge",
                        GatewayPod.RETENTION)),
                "checks",
                List.of(check("api").getMap()));
    }

    /** An item of {@code checks} that takes these tokens. */
    static JsonObject check(String name) {
        return JsonObject.of("name", name, "issuer", URL, "audience", "api");
    }

    PublicKey publicKey() {
        return publicKey;
    }

    /** The tokens numbered from one number up to another. Signing is slow, so each is made once. */
    List<String> tokens(int from, int to) {
        tokens.addAll(IntStream.range(tokens.size(), to)
                .parallel()
                .mapToObj(number -> sign(number, uuid("user", number), "onrtro:" + uuid("token", number)))
                .toList());
        return List.copyOf(tokens.subList(from, to));
    }

    /** The claims of the first tokens, signed with ES256, ES512 or Ed25519. */
    List<String> tokensOf(String algorithm, int count) {
        return tokens(0, count).parallelStream()
                .map(token -> new JsonObject(new Base64URL(token.split("\\.", 3)[1]).decodeToString()))
                .map(curveKeys.get(algorithm)::token)
                .toList();
    }

    /** Tokens that carry another token's signature, so that only a whole verification shows them to be forged. */
    List<String> forged(String algorithm, int count) {
        List<String> good = algorithm.equals("RS256") ? tokens(0, count + 1) : tokensOf(algorithm, count + 1);
        String signature = good.get(count).substring(good.get(count).lastIndexOf('.'));
        return good.subList(0, count).stream()
                .map(token -> token.substring(0, token.lastIndexOf('.')) + signature)
                .toList();
    }

    /** A token that the entry with this number revokes, whether that names a user or a token. */
    String revokedBy(long entry) {
        return sign(NEVER_REVOKED, Entries.resource(entry), Entries.resource(entry));
    }

    static String session(long number) {
        return uuid("session", number).substring(0, 24);
    }

    private static String uuid(String kind, long number) {
        return UUID.nameUUIDFromBytes((kind + number).getBytes(US_ASCII)).toString();
    }

    private String sign(int number, String subject, String id) {
        String user = "user-%07d".formatted(number);
        JsonObject claims = new JsonObject()
                .put("exp", Instant.now().plus(Duration.ofDays(1)).getEpochSecond())
                .put("iat", ISSUED.getEpochSecond())
                .put("jti", id)
                .put("iss", URL)
                .put("aud", List.of("api", "account"))
                .put("sub", subject)
                .put("typ", "Bearer")
                .put("azp", "storefront")
                .put("sid", session(number))
                .put("acr", "1")
                .put("allowed-origins", List.of("https://shop.example.com"))
                .put("realm_access", roles("customer", "offline_access", "default-roles-shop", "uma_authorization"))
                .put(
                        "resource_access",
                        Map.of("account", roles("manage-account", "manage-account-links", "view-profile")))
                .put("scope", "openid email profile organization")
                .put("email_verified", true)
                .put("organization", List.of("org-%03d".formatted(number % 1000)))
                .put("name", "Test User")
                .put("preferred_username", user)
                .put("given_name", "Test")
                .put("family_name", "User")
                .put("email", user + "@example.com");
        JWSObject token = new JWSObject(
                new JWSHeader.Builder(JWSAlgorithm.RS256)
                        .type(JOSEObjectType.JWT)
                        .keyID(key.getKeyID())
                        .build(),
                new Payload(claims.encode()));
        try {
            token.sign(signer);
        } catch (JOSEException e) {
            throw new IllegalStateException(e);
        }
        return token.serialize();
    }

    private static Map<String, List<String>> roles(String... names) {
        return Map.of("roles", List.of(names));
    }
}
