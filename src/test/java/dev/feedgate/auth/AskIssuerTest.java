package dev.feedgate.auth;

import static dev.feedgate.support.TestIssuer.check;
import static dev.feedgate.support.TestIssuer.sign;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.feedgate.support.Answer;
import dev.feedgate.support.Client;
import dev.feedgate.support.LogCapture;
import dev.feedgate.support.PodBuilder;
import dev.feedgate.support.TestEvent;
import dev.feedgate.support.TestIssuer;
import dev.feedgate.support.TestPod;
import io.vertx.core.json.JsonObject;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The check {@code orders} believes its issuer for 10 minutes, and {@code brief} and {@code patient} for a second. */
class AskIssuerTest {
    @AutoClose
    private static final TestIssuer ISSUER = new TestIssuer();

    @AutoClose
    private static final TestPod POD = start(TestPod.onNewDatabase());

    private final CompletableFuture<Void> released = new CompletableFuture<>();

    @AfterEach
    void mendTheIssuer() {
        ISSUER.away = false;
        released.complete(null);
    }

    @Test
    void aTokenCostsOneCallAndNoneWhileItIsYoung() {
        String young = ISSUER.token();
        String old = oldJwt();
        double before = POD.metric("feedgate_issuer_calls_seconds_count", "check=\"orders\"", "result=\"active\"");
        for (int i = 0; i < 5; i++) {
            check(POD, young).expect(200);
            check(POD, old).expect(200);
        }
        assertThat(List.of(calls(young), calls(old))).containsExactly(0, 1);
        assertThat(POD.metric("feedgate_issuer_calls_seconds_count", "check=\"orders\"", "result=\"active\""))
                .isEqualTo(before + 1);
    }

    @Test
    void anIatInTheFutureVouchesForNothing() {
        check(POD, sign(ISSUER.claims().put("iat", Instant.now().getEpochSecond() + 55)))
                .expect(401);
    }

    @Test
    void concurrentRequestsShareACallAndARevocationDuringItCounts() {
        JsonObject claims = oldClaims();
        String token = ISSUER.activate(sign(claims), claims);
        ISSUER.hold = each -> released;
        List<CompletableFuture<Answer>> answers =
                Stream.generate(() -> checkLater(POD, "orders", token)).limit(8).toList();
        await().until(() -> calls(token) == 1);
        POD.publish(TestEvent.token(claims.getString("jti")));
        released.complete(null);

        answers.forEach(answer -> assertThat(answer.join().error(401)).contains("revoked"));
        assertThat(calls(token)).isEqualTo(1);
    }

    @Test
    void anAnswerToACallThatBeganTooLongAgoIsNotUsed() throws InterruptedException {
        String token = oldJwt();
        ISSUER.hold = each -> released;
        CompletableFuture<Answer> early = checkLater(POD, "brief", token);
        await().until(() -> calls(token) == 1);
        ISSUER.answers.remove(token);
        Thread.sleep(1100);
        CompletableFuture<Answer> late = checkLater(POD, "brief", token);
        Thread.sleep(100);
        released.complete(null);

        assertThat(late.join().status()).isNotEqualTo(200);
        assertThat(early.join().status()).isNotEqualTo(401);
    }

    @Test
    void whatTheIssuerEndsStopsWithinCacheForAndStaleForCannotReviveIt() throws InterruptedException {
        JsonObject young = ISSUER.claims();
        List<String> ended = List.of(
                ISSUER.activate(sign(young), young),
                ISSUER.opaque(ISSUER.claims()),
                ISSUER.lightweight(ISSUER.claims()));
        List<String> kept = List.of(oldJwt(), ISSUER.opaque(ISSUER.claims()));
        List<String> entries = POD.history(Client.FEED);
        Stream.concat(ended.stream(), kept.stream()).forEach(token -> {
            check(POD, "patient", token).expect(200);
            check(POD, "brief", token).expect(200);
        });
        ended.forEach(ISSUER.answers::remove);
        Thread.sleep(1001);
        ended.forEach(
                token -> assertThat(check(POD, "patient", token).error(401)).contains("issuer", "not active"));

        try (LogCapture log = new LogCapture()) {
            ISSUER.away = true;
            ended.forEach(
                    token -> await().until(() -> check(POD, "patient", token).status(), status -> status != 401));
            ended.forEach(token -> check(POD, "patient", token).expect(503));
            kept.forEach(token -> {
                check(POD, "patient", token).expect(200);
                check(POD, "brief", token).expect(503);
            });
            // The last character of an RSA signature has spare bits, so the next one in the alphabet verifies too.
            String jwt = ended.get(0);
            check(POD, "patient", jwt.substring(0, jwt.length() - 1) + (char) (jwt.charAt(jwt.length() - 1) + 1))
                    .expect(503);
            // Its iat vouches for a JWT that was never sent.
            check(POD, "patient", ISSUER.token()).expect(200);
            check(POD, "patient", ISSUER.opaque(ISSUER.claims())).expect(503);
            assertThat(log.containing("the check patient is failing")).hasSize(1);
            Stream.concat(kept.stream(), Stream.of(TestIssuer.CLIENT_SECRET))
                    .forEach(secret -> assertThat(log.containing(secret)).isEmpty());
        }
        assertThat(POD.history(Client.FEED)).isEqualTo(entries);
    }

    @Test
    void aTokenThatIsBadAnywayIsNeverSent() {
        JsonObject revoked = oldClaims();
        POD.publish(TestEvent.revocation("SESSION", revoked.getString("sid"), Instant.now()));
        List<String> tokens = List.of(
                sign(revoked),
                ISSUER.lightweight(revoked),
                sign(oldClaims().put("aud", "billing-api")),
                ISSUER.lightweight(oldClaims().put("typ", "ID")),
                sign(oldClaims().put("exp", 1)),
                sign(oldClaims().put("iss", "https://other.example.com")),
                sign(oldClaims()) + "AAAA",
                "two words",
                PodBuilder.PUBLISHER);
        for (String token : tokens) {
            check(POD, token).expect(401);
            assertThat(calls(token)).isZero();
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            {"iss":null,"token_type":"bEARER"}   | 200
            {"aud":"orders-api"}                 | 200
            {"active":"true"}                    | 401
            {"sub":null}                         | 401
            {"iat":null}                         | 401
            {"exp":1}                            | 401
            {"nbf":9e9}                          | 401
            {"aud":null}                         | 401
            {"aud":"billing-api"}                | 401
            {"iss":"https://other.example.com"}  | 401
            {"token_type":"Refresh"}             | 401
            {"cnf":{}}                           | 401
            """)
    void theAnswerIsTheClaimsOfAnOpaqueOrLightweightToken(String change, int status) {
        for (String token : List.of(ISSUER.opaque(ISSUER.claims()), ISSUER.lightweight(ISSUER.claims()))) {
            JsonObject answer = ISSUER.answers.get(token).mergeIn(new JsonObject(change));
            assertThat(check(POD, token).expect(status).header("X-User-Id"))
                    .isEqualTo(status == 200 ? answer.getString("sub") : null);
            check(POD, "plain", token).expect(401);
            POD.get(Client.FEED + "/t1", "X-Auth-Token", token).expect(401);
        }
    }

    @Test
    void introspectionShowsThatALightweightTokenIsBoundEvenIfItsIssuerDoesNot() {
        String token = ISSUER.lightweight(ISSUER.claims().put("cnf", JsonObject.of("jkt", "thumbprint")));
        ISSUER.answers.get(token).remove("cnf");
        check(POD, token).expect(401);
        assertThat(POD.introspect("bound", token).json().getJsonObject("cnf"))
                .isEqualTo(JsonObject.of("jkt", "thumbprint"));
    }

    @Test
    void anInvalidationCanNameAnOpaqueTokenItself() {
        String token = ISSUER.opaque(ISSUER.claims());
        check(POD, token).expect(200);
        POD.publish(TestEvent.token(token));
        assertThat(check(POD, token).error(401)).contains("revoked");
    }

    @Test
    void aFloodOfJunkLeavesRoomForTokensThatVerify() {
        String known = oldJwt();
        ISSUER.hold = token -> token.startsWith("junk") ? released : CompletableFuture.completedFuture(null);
        List<CompletableFuture<Answer>> flood = new ArrayList<>();
        double shedBefore = POD.metric("feedgate_shed_total", "queue=\"issuer\"");
        // Calls time out, so on a slow machine it takes more than one wave to reach the bound.
        while (POD.metric("feedgate_shed_total", "queue=\"issuer\"") == shedBefore) {
            assertThat(flood).hasSizeLessThan(5000);
            IntStream.range(0, 100).forEach(i -> flood.add(checkLater(POD, "orders", "junk-" + UUID.randomUUID())));
            await().until(() -> ISSUER.asked.stream()
                                    .filter(token -> token.startsWith("junk"))
                                    .count()
                            + flood.stream().filter(CompletableFuture::isDone).count()
                    >= flood.size());
        }

        check(POD, known).expect(200);
        released.complete(null);
        flood.forEach(answer -> assertThat(answer.join().status()).isIn(401, 503));
    }

    @Test
    void unknownTokensAreBoundedForEachAddress() {
        try (TestPod pod =
                start(TestPod.onNewDatabase().with("limits.keystone", Map.of("perSecond", 0.001, "burst", 2)))) {
            String known = ISSUER.opaque(ISSUER.claims());
            check(pod, known).expect(200);
            check(pod, "first-guess").expect(401);
            check(pod, "second-guess").expect(503);
            check(pod, known).expect(200);
            check(pod, oldJwt()).expect(200);
            assertThat(calls("second-guess")).isZero();
        }
    }

    private static TestPod start(PodBuilder pod) {
        return ISSUER.trustedBy(pod)
                .with(
                        "checks",
                        List.of(
                                ISSUER.askingCheck("orders", "10m"),
                                ISSUER.askingCheck("brief", "1s"),
                                ISSUER.askingCheck("patient", "1s").put("staleFor", "10m"),
                                ISSUER.askingCheck("bound", "10m").put("boundTokens", true),
                                ISSUER.plainCheck("plain")))
                .start();
    }

    private static JsonObject oldClaims() {
        return ISSUER.claims().put("iat", Instant.now().getEpochSecond() - 1200);
    }

    private static String oldJwt() {
        return ISSUER.activate(sign(oldClaims()), JsonObject.of());
    }

    private static int calls(String token) {
        return Collections.frequency(ISSUER.asked, token);
    }

    private static CompletableFuture<Answer> checkLater(Client pod, String check, String token) {
        return pod.sendAsync("GET", "/identity/check/" + check, null, "Authorization", "Bearer " + token);
    }
}
