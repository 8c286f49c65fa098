package dev.feedgate.http.logout;

import static dev.feedgate.support.TestIssuer.check;
import static dev.feedgate.support.TestIssuer.sign;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.nimbusds.jose.jwk.JWK;
import dev.feedgate.http.exchange.Form;
import dev.feedgate.support.Answer;
import dev.feedgate.support.Client;
import dev.feedgate.support.PodBuilder;
import dev.feedgate.support.RawConnection;
import dev.feedgate.support.TcpProxy;
import dev.feedgate.support.TestDatabase;
import dev.feedgate.support.TestIssuer;
import dev.feedgate.support.TestPod;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LogoutTest {
    @AutoClose
    private static final TestIssuer ISSUER = new TestIssuer();

    @AutoClose
    private static final TestPod POD =
            receiving(TestPod.onNewDatabase()).with("http.uploadMemory", "1MiB").start();

    @Test
    void aLogoutRevokesBeforeItIsAnsweredAndAReplayAddsNothing() {
        JsonObject logout = ISSUER.logoutClaims();
        String ofTheSession =
                sign(ISSUER.claims().put("sid", logout.getString("sid")).put("azp", "other"));
        String ofTheClient =
                sign(ISSUER.claims().put("sub", logout.getString("sub")).putNull("sid"));
        String ofAnotherClient =
                sign(ISSUER.claims().put("sub", logout.getString("sub")).put("azp", "other"));
        check(POD, ofTheSession).expect(200);
        String token = sign(TestIssuer.RSA, JsonObject.of("alg", "RS256", "typ", "logout+jwt"), logout);

        Answer answer = POD.logOut("sso", token).expect(200);

        check(POD, ofTheSession).expect(401);
        check(POD, ofTheClient).expect(401);
        check(POD, ofAnotherClient).expect(200);
        assertThat(answer.text()).isEmpty();
        assertThat(answer.header("Cache-Control")).isEqualTo("no-store");
        List<String> entries = POD.history(Client.FEED);
        POD.logOut("sso", token).expect(200);
        assertThat(POD.history(Client.FEED)).isEqualTo(entries);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            {"iss":"https://other.example.com"}  | another issuer
            {"aud":["orders-api"]}               | clients
            {"iat":1}                            | 10 minutes old
            {"iat":9e9}                          | future
            {"iat":"now"}                        | no time in iat
            {"exp":1}                            | expired
            {"nonce":"n"}                        | not a logout token
            {"events":{"other":{}}}              | not a logout token
            {"sub":null,"sid":""}                | neither sub nor sid
            """)
    void aBadTokenIsRefusedWithItsReason(String change, String reason) {
        List<String> entries = POD.history(Client.FEED);
        JsonObject error = POD.logOut("sso", sign(ISSUER.logoutClaims().mergeIn(new JsonObject(change))))
                .expect(400)
                .json();

        assertThat(error.getString("error")).isEqualTo("invalid_request");
        assertThat(error.getString("error_description")).contains(reason);
        assertThat(POD.history(Client.FEED)).isEqualTo(entries);
    }

    @Test
    void onlyABackChannelSourceTakesLogouts() {
        POD.logOut("other", sign(ISSUER.logoutClaims())).error(404);
        POD.send("GET", "/identity/logout/sso", null).error(405);
        POD.logOut("sso", ISSUER.token()).expect(400);
    }

    @Test
    void anUnknownKeyIsWaitedForEvenIfTheIssuerHangsUp() throws IOException {
        check(POD, ISSUER.token()).expect(200);
        JWK added = TestIssuer.ecKey("added");
        ISSUER.keys.add(TestIssuer.published(added));
        JsonObject logout = ISSUER.logoutClaims();
        String form = "logout_token=" + sign(added, JsonObject.of("alg", "ES256", "kid", "added"), logout);
        String forged = sign(ISSUER.logoutClaims()) + "AAAA";

        try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), POD.port())) {
            socket.getOutputStream()
                    .write(("POST /identity/logout/sso HTTP/1.1\r\nHost: a\r\nContent-Type: " + Form.MEDIA_TYPE
                                    + "\r\nContent-Length: " + form.length() + "\r\n\r\n" + form)
                            .getBytes(UTF_8));
            check(POD, ISSUER.token()).expect(200);
        }

        assertThat(POD.logOut("sso", forged).expect(400).text()).contains("signature");
        await().atMost(Duration.ofSeconds(30))
                .until(() -> check(
                                        POD,
                                        sign(ISSUER.claims()
                                                .put("sid", logout.getString("sid"))
                                                .put("iat", logout.getLong("iat"))))
                                .status()
                        == 401);
    }

    @Test
    void aLogoutThatComesInPiecesTakesTheRoomOfStalledForms() throws IOException {
        String head = "POST /identity/logout/sso HTTP/1.1\r\nHost: a\r\nContent-Type: " + Form.MEDIA_TYPE + "\r\n";
        List<RawConnection> stalled = new ArrayList<>();
        try {
            // Strangers' forms have a quarter of uploadMemory, which eight of these fill exactly.
            for (int i = 0; i < 9; i++) {
                stalled.add(new RawConnection(POD.port())
                        .send(head + "Content-Length: 65000\r\n\r\n" + "x".repeat(32 << 10)));
            }
            await().until(() -> POD.metric("feedgate_shed_total", "queue=\"forms\"") > 0);

            String form = "logout_token=" + sign(ISSUER.logoutClaims()) + "&padding=" + "x".repeat(33 << 10);
            String chunks = "%x\r\n%s\r\n0\r\n\r\n".formatted(form.length(), form);
            try (RawConnection issuer = new RawConnection(POD.port())) {
                issuer.send(head + "Transfer-Encoding: chunked\r\n\r\n" + chunks);
                assertThat(issuer.readHead()).startsWith("HTTP/1.1 200");
            }
            await().until(() -> POD.metric("feedgate_shed_total", "queue=\"forms\"") >= 2);
        } finally {
            for (RawConnection connection : stalled) {
                connection.close();
            }
        }
    }

    @Test
    void aLogoutThatAnotherPodHasStoredCountsHereBeforeItIsAnswered() {
        TestDatabase database = TestDatabase.create();
        PodBuilder pods = receiving(TestPod.on(database))
                .with("database.notifications", false)
                .with("database.checkEvery", "500ms");
        try (TestPod first = pods.start();
                TestPod second = pods.start()) {
            for (int i = 0; i < 10; i++) {
                JsonObject logout = ISSUER.logoutClaims();
                String token = sign(ISSUER.claims().put("sid", logout.getString("sid")));
                first.logOut("sso", sign(logout)).expect(200);
                second.logOut("sso", sign(logout)).expect(200);
                check(second, token).expect(401);
            }
        }
    }

    @Test
    void aLogoutThatCannotBeStoredIsCounted() throws IOException {
        TestDatabase database = TestDatabase.create();
        try (TcpProxy link = new TcpProxy(database.server().port());
                TestPod pod = receiving(TestPod.on(database))
                        .with("database.url", database.url(link.port()))
                        .start()) {
            check(pod, ISSUER.token()).expect(200);
            link.cut();

            pod.logOut("sso", sign(ISSUER.logoutClaims())).error(503);
            assertThat(pod.metric("feedgate_logouts_total", "source=\"sso\"", "result=\"unavailable\""))
                    .isEqualTo(1);
        }
    }

    private static PodBuilder receiving(PodBuilder pod) {
        Map<String, Object> backchannel = Map.of("issuer", ISSUER.url(), "clients", List.of("shop"));
        return ISSUER.trustedBy(pod).with("sources", List.of(Map.of("name", "sso", "backchannel", backchannel)));
    }
}
