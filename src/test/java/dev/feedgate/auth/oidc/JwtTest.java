package dev.feedgate.auth.oidc;

import static dev.feedgate.support.Client.FEED;
import static dev.feedgate.support.TestIssuer.check;
import static dev.feedgate.support.TestIssuer.sign;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.nimbusds.jose.jwk.JWK;
import dev.feedgate.support.Answer;
import dev.feedgate.support.Client;
import dev.feedgate.support.FakeServer;
import dev.feedgate.support.PodBuilder;
import dev.feedgate.support.StreamReader;
import dev.feedgate.support.TestEvent;
import dev.feedgate.support.TestIssuer;
import dev.feedgate.support.TestPod;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Which tokens of an issuer are good, for the feed and for a check. */
class JwtTest {
    private static final JWK WEAK = TestIssuer.rsaKey("weak", 1024);
    private static final JWK FOR_ENCRYPTION = TestIssuer.ecKey("enc");
    private static final JWK STRANGER = TestIssuer.ecKey(TestIssuer.EC.getKeyID());

    @AutoClose
    private static final TestIssuer ISSUER = withUnusableKeys(new TestIssuer());

    @AutoClose
    private static final TestPod POD = ISSUER.trustedBy(TestPod.onNewDatabase()).start();

    private static TestIssuer withUnusableKeys(TestIssuer issuer) {
        issuer.keys.addAll(
                0,
                List.of(
                        "no key",
                        JsonObject.of("kty", "oct", "kid", "shared", "k", "c2VjcmV0"),
                        JsonObject.of("kty", "RSA", "kid", "broken"),
                        TestIssuer.published(WEAK),
                        TestIssuer.published(FOR_ENCRYPTION).put("use", "enc")));
        return issuer;
    }

    static Stream<Arguments> good() {
        long now = Instant.now().getEpochSecond();
        return Stream.of(
                Arguments.of("RSA", ISSUER.token()),
                Arguments.of("RSA-PSS", sign(TestIssuer.RSA, header("PS384", "rsa-1"), ISSUER.claims())),
                Arguments.of("ECDSA", sign(TestIssuer.EC, header("ES256", "ec-1"), ISSUER.claims())),
                Arguments.of("no key id", sign(TestIssuer.EC, JsonObject.of("alg", "ES256"), ISSUER.claims())),
                Arguments.of(
                        "RFC 9068",
                        sign(
                                TestIssuer.RSA,
                                header("RS256", "rsa-1").put("typ", "application/AT+JWT"),
                                ISSUER.claims())),
                Arguments.of(
                        "a clock ahead",
                        sign(ISSUER.claims().put("iat", now + 50.5).put("nbf", now + 50))),
                Arguments.of("nearly 16 KiB", sign(ISSUER.claims().put("filler", "x".repeat(11_500)))),
                Arguments.of("any user id", sign(ISSUER.claims().put("sub", "\0" + "é".repeat(3000)))));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource
    void good(String what, String token) {
        check(POD, token).expect(200);
        POD.get(FEED + "/t1", "X-Auth-Token", token).expect(200);
        POD.get(FEED + "/t2", "X-Auth-Token", token).error(401);
    }

    static Stream<Arguments> bad() {
        long now = Instant.now().getEpochSecond();
        String payload = TestIssuer.encoded(ISSUER.claims());
        String good = ISSUER.token();
        return Stream.of(
                Arguments.of("expired", sign(ISSUER.claims().put("exp", now - 1))),
                Arguments.of("future", sign(ISSUER.claims().put("iat", now + 600))),
                Arguments.of("future", sign(ISSUER.claims().put("nbf", 1e300))),
                Arguments.of("older than", sign(ISSUER.claims().put("iat", now - 86_401))),
                Arguments.of("no time in iat", sign(ISSUER.claims().putNull("iat"))),
                Arguments.of("no time in exp", sign(ISSUER.claims().put("exp", "never"))),
                Arguments.of("no user", sign(ISSUER.claims().put("sub", ""))),
                Arguments.of("audience", sign(ISSUER.claims().put("aud", "other"))),
                Arguments.of(
                        "audience", sign(ISSUER.claims().put("aud", JsonObject.of("orders-api", 1, "feedgate", 1)))),
                Arguments.of("another issuer", sign(ISSUER.claims().put("iss", ISSUER.url() + "/"))),
                Arguments.of("not an access token", sign(ISSUER.claims().put("typ", "ID"))),
                Arguments.of(
                        "not an access token",
                        sign(TestIssuer.RSA, header("RS256", "rsa-1").put("typ", "logout+jwt"), ISSUER.claims())),
                Arguments.of(
                        "critical",
                        sign(TestIssuer.RSA, header("RS256", "rsa-1").put("crit", List.of("b64")), ISSUER.claims())),
                Arguments.of("16 KiB", sign(ISSUER.claims().put("filler", "x".repeat(12_500)))),
                Arguments.of("not signed with", TestIssuer.encoded(JsonObject.of("alg", "none")) + "." + payload + "."),
                Arguments.of(
                        "not signed with", TestIssuer.encoded(header("HS256", "shared")) + "." + payload + ".c2ln"),
                Arguments.of("missing or malformed", good + ".x"),
                Arguments.of("missing or malformed", good.substring(0, good.lastIndexOf('.'))),
                Arguments.of("signature is wrong", sign(STRANGER, header("ES256", "ec-1"), ISSUER.claims())),
                Arguments.of("signature is wrong", sign(TestIssuer.EC, header("ES256", "rsa-1"), ISSUER.claims())),
                Arguments.of(
                        "signature is wrong",
                        TestIssuer.encoded(header("ES256", "ec-1")) + "." + payload + "." + "A".repeat(86)),
                Arguments.of(
                        "not signed by a key",
                        sign(
                                STRANGER,
                                header("ES256", "own").put("jwk", TestIssuer.published(STRANGER)),
                                ISSUER.claims())),
                Arguments.of("not signed by a key", sign(WEAK, header("RS256", "weak"), ISSUER.claims())),
                Arguments.of("not signed by a key", sign(FOR_ENCRYPTION, header("ES256", "enc"), ISSUER.claims())),
                Arguments.of("not a JWT", "a.b.c"),
                Arguments.of("not valid", PodBuilder.PUBLISHER + "x"));
    }

    @ParameterizedTest(name = "{index}: {0}")
    @MethodSource
    void bad(String reason, String token) {
        assertThat(check(POD, token).expect(401).header("WWW-Authenticate"))
                .contains("error=\"invalid_token\"", reason);
        POD.get(FEED + "/t1", "X-Auth-Token", token).error(401);
    }

    @Test
    void aUrlInATokenIsNeverCalled() {
        try (FakeServer other =
                new FakeServer((request, http) -> http.response().end())) {
            JsonObject header =
                    header("ES256", "elsewhere").put("jku", other.url()).put("x5u", other.url());
            check(POD, sign(STRANGER, header, ISSUER.claims())).expect(401);
            check(POD, sign(STRANGER, header, ISSUER.claims().put("iss", other.url())))
                    .expect(401);
            assertThat(other.requests).isEmpty();
        }
    }

    @Test
    void aTokenPublishesByItsRolesAndStopsOnceItIsRevoked() {
        JsonObject claims =
                ISSUER.claims().put("realm_access", JsonObject.of("roles", List.of("cloudfeeds:service-admin")));
        String token = sign(claims);
        TestEvent revocation = TestEvent.revocation("SESSION", claims.getString("sid"), Instant.now());

        POD.post(Client.JSON, revocation.json(), "X-Auth-Token", ISSUER.token()).error(401);
        POD.post(Client.JSON, revocation.json(), "X-Auth-Token", token).expect(201);
        assertThat(POD.get(FEED, "X-Auth-Token", token).error(401)).contains("revoked");
    }

    @Test
    void aWholeTokenIsRevokedHoweverItsSignatureIsSpelt() {
        JsonObject claims = ISSUER.claims().putNull("jti");
        String one = sign(TestIssuer.EC, header("ES256", "ec-1"), claims);
        String other = sign(TestIssuer.EC, header("ES256", "ec-1"), claims);
        assertThat(other).isNotEqualTo(one);
        check(POD, other).expect(200);

        POD.publish(TestEvent.token(one));
        check(POD, other).expect(401);
    }

    @Test
    void aRevocationCannotBeDatedFarAhead() {
        assertThat(POD.post(TestEvent.revocation("USER", "u", Instant.now().plusSeconds(3600)))
                        .error(400))
                .contains("issuedBefore", "10 minutes");
    }

    @Test
    void waitingReadersEndWhenTheirTokenIsRevoked() throws IOException {
        JsonObject claims = ISSUER.claims().put("tenants", "t7");
        String token = sign(claims);
        try (StreamReader stream = POD.stream(FEED + "/t7", "X-Auth-Token", token)) {
            CompletableFuture<Answer> poll = POD.getAsync(FEED + "/t7?wait=60", "X-Auth-Token", token);
            stream.next();
            await().until(() -> POD.metric("feedgate_waiting_readers") == 2);
            POD.publish(TestEvent.revocation("USER", claims.getString("sub"), Instant.now())
                    .withProduct("tenants", "t7"));
            assertThat(stream.next()).isNull();
            poll.join().error(401);
        }
    }

    @Test
    void keysRotateAndOutliveTheirIssuer() {
        try (TestIssuer issuer = new TestIssuer();
                TestPod pod = issuer.trustedBy(TestPod.onNewDatabase()).start();
                TestIssuer lost = new TestIssuer()) {
            String old = issuer.token();
            check(pod, old).expect(200);
            JWK next = TestIssuer.ecKey("ec-2");
            String rotated = sign(next, header("ES256", "ec-2"), issuer.claims());
            issuer.keys.set(0, TestIssuer.published(next));
            long began = System.nanoTime();

            lost.away = true;
            try (TestPod cutOff = lost.trustedBy(TestPod.onNewDatabase()).start()) {
                check(cutOff, lost.token()).error(503);
                lost.away = false;
                await().atMost(Duration.ofSeconds(30))
                        .until(() -> check(cutOff, lost.token()).status() == 200);
                lost.away = true;

                await().atMost(Duration.ofSeconds(30))
                        .until(() -> check(pod, rotated).status() == 200);
                check(pod, old).expect(401);
                assertThat(issuer.keyFetches.get()).isLessThanOrEqualTo(2 + (int) ((System.nanoTime() - began) / 10e9));

                String unknown = sign(next, header("ES256", "ec-2"), lost.claims());
                await().atMost(Duration.ofSeconds(30))
                        .until(() -> check(cutOff, unknown).status() == 503);
                check(cutOff, lost.token()).expect(200);
            }
        }
    }

    private static JsonObject header(String algorithm, String keyId) {
        return JsonObject.of("alg", algorithm, "kid", keyId);
    }
}
