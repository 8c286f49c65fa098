package dev.feedgate.http.check;

import static dev.feedgate.support.TestIssuer.sign;
import static org.assertj.core.api.Assertions.assertThat;

import dev.feedgate.support.Client;
import dev.feedgate.support.PodBuilder;
import dev.feedgate.support.TestDatabase;
import dev.feedgate.support.TestEvent;
import dev.feedgate.support.TestIssuer;
import dev.feedgate.support.TestPod;
import io.vertx.core.json.JsonObject;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class ExplainTest {
    private static final TestDatabase DATABASE = TestDatabase.create();

    @AutoClose
    private static final TestIssuer ISSUER = new TestIssuer();

    @AutoClose
    private static final TestPod POD = ISSUER.trustedBy(TestPod.on(DATABASE)).start();

    @Test
    void itGivesTheNamesOfAnyTokenWhoseSignatureIsGood() {
        JsonObject claims = ISSUER.claims().put("exp", 1);
        JsonObject explanation =
                POD.explain("orders", sign(claims) + "\n").expect(200).json();

        assertThat(explanation.encode()).isEqualTo("""
                {"status":401,"reason":"the token is not valid: it has expired","names":{"user":["%s"],"session":["%s"],\
                "client":["shop"],"tokenId":["%s"],"tenants":["t1"],"domain":[],"issuer":["%s"],"roles":["observer"]},\
                "revokedBy":[]}""".formatted(
                        claims.getString("sub"), claims.getString("sid"), claims.getString("jti"), ISSUER.url()));
        assertThat(POD.explain("orders", sign(claims) + "AAAA").json().getJsonObject("names"))
                .isEmpty();
        assertThat(POD.metric("feedgate_checks_total")).isZero();
    }

    @Test
    void itNamesEachRevokingEntryAlsoOneThatRetentionHasRemoved() {
        JsonObject claims = ISSUER.claims();
        List<String> causes = POD.publish(
                TestEvent.revocation(
                        "USER", claims.getString("sub"), Instant.now().plusSeconds(300)),
                TestEvent.token(claims.getString("jti")));
        POD.publish(TestEvent.revocation(
                "SESSION", claims.getString("sid"), Instant.now().minusSeconds(300)));
        DATABASE.expireThrough(1);

        POD.get(Client.FEED + "/entries/" + causes.get(0)).expect(404);
        assertThat(POD.explain("orders", sign(claims)).json().getJsonArray("revokedBy"))
                .containsExactlyElementsOf(causes);
    }

    @Test
    void itIsForServiceReadersAndCostsThemARequest() {
        String path = "/identity/explain/orders";
        POD.postForm(path, "token", "a").error(401);
        POD.postForm(path, "token", "a", "X-Auth-Token", PodBuilder.tokenOf("t1"))
                .error(401);
        POD.postForm(path, "token", "a", "X-Auth-Token", PodBuilder.INTROSPECTOR)
                .error(401);

        assertThat(POD.explain("orders", "a").expect(200).header("RateLimit-Remaining"))
                .isNotNull();
        assertThat(POD.explain("orders", "").expect(400).json().getString("error"))
                .isEqualTo("invalid_request");
        assertThat(POD.explain("other", "a").error(404)).contains("orders");
    }
}
