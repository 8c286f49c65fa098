package dev.feedgate.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.feedgate.support.Client;
import dev.feedgate.support.PodBuilder;
import dev.feedgate.support.TcpProxy;
import dev.feedgate.support.TestDatabase;
import dev.feedgate.support.TestEvent;
import dev.feedgate.support.TestIssuer;
import dev.feedgate.support.TestPod;
import io.vertx.core.json.JsonObject;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ExplainCommandTest {
    private static final TestDatabase DATABASE = TestDatabase.create();

    @AutoClose
    private static final TestIssuer ISSUER = new TestIssuer();

    @AutoClose
    private static final TestPod POD = ISSUER.trustedBy(TestPod.on(DATABASE)).start();

    private static final String URL = POD.url("/identity/explain/orders");

    @ParameterizedTest
    @ValueSource(strings = {"%s", "\uFEFF%s\r\n", "\"%s\"\n", "Authorization: Bearer %s"})
    void itTakesATokenAsPeopleCopyIt(String form) {
        String token = TestIssuer.sign(ISSUER.claims().put("sub", "two words\u001b"));
        assertThat(explain(form.formatted(token)).lines())
                .startsWith("verdict:    200, the token is good", "user:       \"two words\\u001B\"")
                .contains("client:     shop", "roles:      observer");
    }

    @Test
    void itPrintsEachRevokingEntryAndNeverTheToken() {
        JsonObject claims = ISSUER.claims();
        claims.put("azp", "shop-" + claims.getString("jti"));
        String token = TestIssuer.sign(claims);
        String removed = POD.publish(TestEvent.revocation("SESSION", claims.getString("sid"), Instant.now()))
                .get(0);
        Run.of("revoke", POD.url(Client.FEED), "--user", claims.getString("sub"), "--reason", "laptop stolen")
                .expect(Exit.OK);
        POD.publish(TestEvent.token(token));
        Run.of(
                        "revoke",
                        POD.url(Client.FEED),
                        "--client",
                        "shop-" + claims.getString("jti"),
                        "--reason",
                        "leaked " + token)
                .expect(Exit.OK);
        DATABASE.expireThrough(1);

        assertThat(explain(token).expect(Exit.OK).out())
                .startsWith("verdict:    401, the token is not valid: it has been revoked")
                .containsSubsequence(
                        removed + " (retention has removed",
                        "by=USER",
                        "because:    laptop stolen",
                        "TOKEN DELETE  <the token>",
                        "because:    leaked <the token>")
                .doesNotContain(token);
    }

    @Test
    void withoutTheDatabaseItGivesTheVerdictOfACheckWithStaleFor() throws IOException {
        TestDatabase database = TestDatabase.create();
        JsonObject claims = ISSUER.claims();
        String token = TestIssuer.sign(claims);
        try (TestPod earlier = TestPod.on(database).start()) {
            earlier.publish(TestEvent.token(claims.getString("jti")));
        }
        try (TcpProxy link = new TcpProxy(database.server().port());
                TestPod pod = ISSUER.trustedBy(TestPod.on(database))
                        .with("database.url", database.url(link.port()))
                        .with("checks", List.of(ISSUER.plainCheck("orders").put("staleFor", "1h")))
                        .start()) {
            String recent = pod.publish(TestEvent.revocation("USER", claims.getString("sub"), Instant.now()))
                    .get(0);
            TestIssuer.check(pod, token).expect(401);
            link.cut();
            await().until(() -> pod.get(Client.FEED).status() == 503);

            JsonObject explanation = pod.explain("orders", token).expect(200).json();
            assertThat(explanation.getInteger("status")).isEqualTo(401);
            assertThat(explanation.getJsonArray("revokedBy")).containsExactly(recent);

            Run run = new Run().reading(token).start("explain", pod.url("/identity/explain/orders"));
            assertThat(run.expect(Exit.OK).out())
                    .containsSubsequence(
                            "verdict:    401",
                            "user:       " + claims.getString("sub"),
                            "revoked by: " + recent + " (the entry cannot be read",
                            "note:       some revoking entries cannot be named, because the database");
        }
    }

    @Test
    void aMistakeGetsOneLineAndItsExitCode() {
        assertThat(explain("\n").failure(Exit.USAGE)).contains("standard input is empty");
        assertThat(explain("Bearer \n").failure(Exit.USAGE)).contains("standard input is empty");
        assertThat(new Run()
                        .reading(new ByteArrayInputStream(new byte[] {'a', (byte) 0xFF}))
                        .start("explain", URL)
                        .failure(Exit.USAGE))
                .contains("not text");
        assertThat(Run.of("explain", URL, "hunter2").failure(Exit.USAGE))
                .contains("standard input")
                .doesNotContain("hunter2");
        assertThat(Run.of("explain", POD.url(TestIssuer.CHECK)).failure(Exit.USAGE))
                .contains("/identity/explain/");
        assertThat(new Run().reading("a").start("explain", URL + "2").failure(Exit.FAILED))
                .contains("there are: orders");
        new Run()
                .withToken(PodBuilder.tokenOf("t1"))
                .reading("a")
                .start("explain", URL)
                .failure(Exit.ACCESS);
    }

    private static Run explain(String input) {
        return new Run().withToken(PodBuilder.SERVICE).reading(input).start("explain", URL);
    }
}
