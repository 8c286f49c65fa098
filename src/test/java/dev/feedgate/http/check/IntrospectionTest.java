package dev.feedgate.http.check;

import static dev.feedgate.support.PodBuilder.INTROSPECTOR;
import static dev.feedgate.support.TestIssuer.sign;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.feedgate.http.exchange.Form;
import dev.feedgate.support.Answer;
import dev.feedgate.support.PodBuilder;
import dev.feedgate.support.TestEvent;
import dev.feedgate.support.TestIssuer;
import dev.feedgate.support.TestPod;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URLEncoder;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class IntrospectionTest {
    private static final String PATH = "/identity/introspect/orders";
    private static final String ENCODED_SECRET = URLEncoder.encode(INTROSPECTOR, UTF_8);

    @AutoClose
    private static final TestIssuer ISSUER = new TestIssuer();

    @AutoClose
    private static final TestPod POD = ISSUER.trustedBy(TestPod.onNewDatabase())
            .with("http.uploadMemory", "1MiB")
            .start();

    private final String form = "token=" + ISSUER.token();

    @Test
    void aGoodTokenIsActiveWithItsClaimsAndTheStandardsMembers() {
        JsonObject claims = ISSUER.claims()
                .put("active", false)
                .put("preferred_username", "zoë")
                .put("scp", List.of("read", "write"));
        Answer answer = POD.introspect("orders", sign(claims)).expect(200);

        JsonObject expected = new JsonObject(claims.encode())
                .put("active", true)
                .put("client_id", "shop")
                .put("username", "zoë")
                .put("scope", "read write");
        assertThat(answer.json()).isEqualTo(expected);
        assertThat(answer.header("Cache-Control")).isEqualTo("no-store");
        assertThat(POD.metric("feedgate_introspections_total", "check=\"orders\"", "outcome=\"allowed\""))
                .isPositive();
        assertThat(POD.introspect("orders", sign(claims.put("client_id", "own").put("scope", "buy")))
                        .json()
                        .getMap())
                .containsEntry("client_id", "own")
                .containsEntry("scope", "buy");
    }

    @Test
    void theCallerComesByBasicInTheFormBothOrAsBearer() {
        String inForm = "&client_id=the-api&client_secret=" + ENCODED_SECRET;
        post(PATH, form, basic("the-api:" + INTROSPECTOR)).expect(200);
        post(PATH, form, basic("the%2Dapi:" + ENCODED_SECRET)).expect(200);
        post(PATH, form + inForm, null).expect(200);
        post(PATH, form + inForm, basic("the-api:" + INTROSPECTOR)).expect(200);
        post(PATH, form + "&client_id=the-api", "bearer " + INTROSPECTOR).expect(200);

        assertThat(List.of(
                        post(PATH, form, null),
                        post(PATH, form, "Basic !"),
                        post(PATH, form, basic("other:" + INTROSPECTOR)),
                        post(PATH, form, basic("publisher:" + PodBuilder.PUBLISHER)),
                        post(PATH, form + "&client_id=the-api", null),
                        post(PATH, form + "&client_secret=" + ENCODED_SECRET, null),
                        post(PATH, form + inForm, basic("the-api:wrong")),
                        post(PATH, form + "&client_secret=wrong", basic("the-api:" + INTROSPECTOR)),
                        post(PATH, form + inForm + inForm, null),
                        post(PATH + "2", "", null)))
                .allSatisfy(answer -> {
                    assertThat(answer.expect(401).json().getString("error")).isEqualTo("invalid_client");
                    assertThat(answer.header("WWW-Authenticate")).startsWith("Basic");
                });
        assertThat(post(PATH, form, "Bearer wrong").expect(401).header("WWW-Authenticate"))
                .startsWith("Bearer");
    }

    @Test
    void aBadRequestSaysWhatIsWrong() {
        String caller = "Bearer " + INTROSPECTOR;
        assertThat(invalid(post(PATH + "?" + form, "", caller))).contains("required");
        assertThat(invalid(post(PATH, form + "&" + form, caller))).contains("twice");
        assertThat(invalid(post(PATH, "token=%zz", caller))).contains("percent-encoded");
        assertThat(invalid(POD.send(
                        "POST",
                        PATH,
                        "{}".getBytes(UTF_8),
                        "Authorization",
                        caller,
                        "Content-Type",
                        "application/json")))
                .contains(Form.MEDIA_TYPE);
        post(PATH + "2", form, caller).error(404);
        post(PATH, form + "&padding=" + "x".repeat(64 << 10), caller).error(413);
        assertThat(POD.send("GET", PATH, null).expect(405).header("Allow")).isEqualTo("POST");
    }

    @Test
    void strangersWhoStallTheirFormsHoldUpNeitherPublishingNorWholeForms() throws IOException {
        String head = "POST " + PATH + " HTTP/1.1\r\nHost: a\r\nContent-Length: 65000\r\n\r\n";
        List<Socket> stalled = new ArrayList<>();
        try {
            for (int i = 0; i < 40; i++) {
                stalled.add(new Socket(InetAddress.getLoopbackAddress(), POD.port()));
                stalled.get(i).getOutputStream().write((head + "x".repeat(32 << 10)).getBytes(UTF_8));
            }
            await().until(() -> POD.metric("feedgate_shed_total", "queue=\"forms\"") > 0);

            POD.publish(TestEvent.user("t1"));
            POD.introspect("orders", ISSUER.token()).expect(200);
            post(PATH, form + "&client_id=the-api&client_secret=" + ENCODED_SECRET, null)
                    .expect(200);
        } finally {
            for (Socket socket : stalled) {
                socket.close();
            }
        }
    }

    private static String invalid(Answer answer) {
        assertThat(answer.expect(400).json().getString("error")).isEqualTo("invalid_request");
        return answer.json().getString("error_description");
    }

    private static String basic(String pair) {
        return "Basic " + Base64.getEncoder().encodeToString(pair.getBytes(UTF_8));
    }

    private static Answer post(String target, String form, String authorization) {
        String type = Form.MEDIA_TYPE + ";charset=UTF-8";
        return authorization == null
                ? POD.send("POST", target, form.getBytes(UTF_8), "Content-Type", type)
                : POD.send("POST", target, form.getBytes(UTF_8), "Content-Type", type, "Authorization", authorization);
    }
}
