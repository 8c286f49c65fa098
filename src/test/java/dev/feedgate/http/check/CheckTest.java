package dev.feedgate.http.check;

import static dev.feedgate.support.Client.FEED;
import static dev.feedgate.support.TestIssuer.CHECK;
import static dev.feedgate.support.TestIssuer.check;
import static dev.feedgate.support.TestIssuer.sign;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.feedgate.support.Answer;
import dev.feedgate.support.Client;
import dev.feedgate.support.PodBuilder;
import dev.feedgate.support.StreamReader;
import dev.feedgate.support.TcpProxy;
import dev.feedgate.support.TestDatabase;
import dev.feedgate.support.TestEvent;
import dev.feedgate.support.TestIssuer;
import dev.feedgate.support.TestPod;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CheckTest {
    @AutoClose
    private static final TestIssuer ISSUER = new TestIssuer();

    @AutoClose
    private static final TestPod POD = ISSUER.trustedBy(TestPod.onNewDatabase()).start();

    @Test
    void aGoodTokenGetsAnEmptyAnswerThatSaysWhoseItIs() {
        Answer full = check(
                        POD,
                        sign(ISSUER.claims()
                                .put("sub", "u 1\r\nX-Roles: admin")
                                .put("preferred_username", "zoë")
                                .put("tenants", JsonObject.of("a,b", 1, "100%", 2))))
                .expect(200);
        Answer bare = check(
                        POD,
                        sign(ISSUER.claims().put("sub", "u2").putNull("tenants").putNull("realm_access")))
                .expect(200);

        assertThat(identity(full))
                .containsExactly("u%201%0D%0AX-Roles:%20admin", "zo%C3%AB", "observer", "a%2Cb,100%25");
        assertThat(identity(bare)).containsExactly("u2", "", "", "");
        assertThat(full.text()).isEmpty();
        assertThat(full.header("Cache-Control")).isEqualTo("no-store");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "GET /",
                "HEAD ",
                "OPTIONS /a",
                "PURGE /../../ui/",
                "POST /%zz?%zz&limit=0",
                "GET //x;y",
                "GET ?client=eventsource"
            })
    void onlyTheTokenCounts(String request) throws IOException {
        String line =
                request.replace(" ", " " + CHECK) + " HTTP/1.1\r\nAccept: text/event-stream\r\nIf-None-Match: *\r\n";
        String good = "Authorization: bearer " + ISSUER.token() + "\r\n";

        assertThat(status(POD, line + good)).isEqualTo(200);
        assertThat(status(POD, line)).isEqualTo(401);
        assertThat(status(POD, line + good + good)).isEqualTo(401);
        assertThat(status(POD, line + "X-Auth-Token: " + ISSUER.token() + "\r\n"))
                .isEqualTo(401);
        assertThat(status(POD, line + "Authorization: Bearer " + PodBuilder.PUBLISHER + "\r\n"))
                .isEqualTo(401);
    }

    @Test
    void refusalsSayWhyAndAreCounted() {
        double refused = POD.metric("feedgate_checks_total", "check=\"orders\"", "outcome=\"refused\"");
        assertThat(POD.send("GET", CHECK, null).expect(401).header("WWW-Authenticate"))
                .isEqualTo("Bearer realm=\"feedgate\"");
        assertThat(check(POD, "nonsense").error(401)).contains("not a JWT");
        POD.send("GET", CHECK + "2", null, "Authorization", "Bearer " + ISSUER.token())
                .error(404);
        POD.send("GET", "/identity/check/", null).error(404);
        assertThat(POD.metric("feedgate_checks_total", "check=\"orders\"", "outcome=\"refused\""))
                .isEqualTo(refused + 2);
    }

    @Test
    void aPodWithTooManyConnectionsNeverSays200() throws IOException {
        try (TestPod full = ISSUER.trustedBy(TestPod.onNewDatabase())
                        .with("http.maxConnections", 1)
                        .start();
                StreamReader only = full.stream(FEED)) {
            only.next();
            assertThat(status(full, "GET " + CHECK + "/?client=eventsource HTTP/1.1\r\nAccept: text/event-stream\r\n"))
                    .isEqualTo(503);
        }
    }

    @Test
    void withoutTheDatabaseOnlyACheckWithStaleForGoesOn() throws IOException {
        TestDatabase database = TestDatabase.create();
        Map<String, String> strict = Map.of("name", "orders", "issuer", ISSUER.url(), "audience", "orders-api");
        Map<String, String> lenient =
                Map.of("name", "lenient", "issuer", ISSUER.url(), "audience", "orders-api", "staleFor", "1h");
        try (TcpProxy link = new TcpProxy(database.server().port());
                TestPod pod = ISSUER.trustedBy(TestPod.on(database))
                        .with("database.url", database.url(link.port()))
                        .with("checks", List.of(strict, lenient))
                        .start()) {
            JsonObject revoked = ISSUER.claims();
            pod.publish(TestEvent.token(revoked.getString("jti")));
            String good = ISSUER.token();
            check(pod, good).expect(200);

            link.cut();
            await().until(() -> check(pod, good).status() == 503);
            pod.get(FEED + "/t1", "X-Auth-Token", good).error(503);
            pod.send("GET", "/identity/check/lenient", null, "Authorization", "Bearer " + ISSUER.token())
                    .expect(200);
            pod.send("GET", "/identity/check/lenient", null, "Authorization", "Bearer " + sign(revoked))
                    .expect(401);
            pod.admin("/readyz").expect(200);

            link.restore();
            await().until(() -> check(pod, good).status() == 200);
        }
    }

    private static List<String> identity(Answer answer) {
        return Stream.of("X-User-Id", "X-User-Name", "X-Roles", "X-Tenant-Ids")
                .map(answer::header)
                .toList();
    }

    private static int status(Client pod, String head) throws IOException {
        try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), pod.port())) {
            socket.getOutputStream().write((head + "Host: api\r\n\r\n").getBytes(UTF_8));
            return Integer.parseInt(new String(socket.getInputStream().readNBytes(12), UTF_8).substring(9));
        }
    }
}
