package dev.feedgate.auth;

import static dev.feedgate.support.Client.FEED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.feedgate.support.Answer;
import dev.feedgate.support.Client;
import dev.feedgate.support.PodBuilder;
import dev.feedgate.support.TcpProxy;
import dev.feedgate.support.TestDatabase;
import dev.feedgate.support.TestEvent;
import dev.feedgate.support.TestIssuer;
import dev.feedgate.support.TestPod;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** A proxy's check of Keystone's tokens. */
class KeystoneCheckTest {
    @AutoClose
    private final MockKeystone keystone = new MockKeystone("v3");

    @AutoClose
    private final TestIssuer issuer = new TestIssuer();

    private final TestDatabase database = TestDatabase.create();

    private final PodBuilder pods = keystone.trustedBy(issuer.trustedBy(TestPod.on(database)))
            .with(
                    "checks",
                    List.of(
                            Map.of("name", "nova", "issuer", "keystone"),
                            Map.of("name", "lenient", "issuer", "keystone", "staleFor", "1h")));

    @Test
    void onlyKeystonesTokensPassAndOnlyUntilTheyAreRevoked() {
        try (TestPod pod = pods.start()) {
            MockKeystone.User user = keystone.issue("t1", "member");
            Answer good = ask(pod, "nova", user.token()).expect(200);
            assertThat(Stream.of("X-User-Id", "X-Roles", "X-Tenant-Ids").map(good::header))
                    .containsExactly(user.id(), "member", "t1");
            assertThat(pod.introspect("nova", user.token()).expect(200).json().getMap())
                    .containsEntry("active", true)
                    .containsEntry("sub", user.id())
                    .containsEntry("roles", List.of("member"))
                    .containsEntry("tenants", List.of("t1"));
            assertThat(pod.explain("nova", user.token())
                            .json()
                            .getJsonObject("names")
                            .getMap())
                    .containsEntry("user", List.of(user.id()))
                    .containsEntry("tenants", List.of("t1"));
            pod.send("GET", "/identity/check/nova", null, "Authorization", "Bearer " + user.token())
                    .error(401);
            ask(pod, "nova", PodBuilder.PUBLISHER).error(401);
            ask(pod, "nova", issuer.token()).error(401);
            pod.get(
                            FEED + "/t1",
                            "X-Auth-Token",
                            TestIssuer.sign(issuer.claims().put("exp", 1)))
                    .error(401);
            assertThat(keystone.validated).containsOnly(user.token());

            keystone.revoke(user);
            pod.publish(TestEvent.revocation("TENANT", "t1", Instant.now()));
            ask(pod, "nova", user.token()).error(401);
        }
    }

    @Test
    void theLimitOnUnknownTokensGives503() {
        try (TestPod pod = pods.with("limits.keystone", Map.of("perSecond", 0.001, "burst", 1))
                .start()) {
            ask(pod, "nova", "first").error(401);
            assertThat(ask(pod, "nova", "second").expect(503).header("Retry-After"))
                    .isNotNull();
        }
    }

    @Test
    void withoutTheDatabaseOnlyACheckWithStaleForGoesOn() throws IOException {
        try (TcpProxy link = new TcpProxy(database.server().port());
                TestPod pod =
                        pods.with("database.url", database.url(link.port())).start()) {
            String known = keystone.reader("t1").token();
            ask(pod, "nova", known).expect(200);
            link.cut();
            await().until(() -> ask(pod, "nova", known).status() == 503);
            ask(pod, "lenient", known).expect(200);
            ask(pod, "lenient", keystone.reader("t2").token()).expect(200);
        }
    }

    private static Answer ask(Client pod, String check, String token) {
        return pod.send("GET", "/identity/check/" + check, null, "X-Auth-Token", token);
    }
}
