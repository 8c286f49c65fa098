package dev.feedgate.source.keycloak;

import static dev.feedgate.source.Entries.await;
import static dev.feedgate.source.Entries.patiently;
import static dev.feedgate.source.Entries.product;
import static java.lang.System.currentTimeMillis;
import static org.assertj.core.api.Assertions.assertThat;

import dev.feedgate.source.Entries;
import dev.feedgate.support.TestPod;
import io.vertx.core.json.JsonObject;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** No look-up holds up an event that needs none. The look-ups here hang until the test lets them go. */
class SlowLookUpTest {
    @AutoClose
    private static final MockKeycloak keycloak = new MockKeycloak();

    @AutoClose
    private static final TestPod pod = keycloak.readBy(TestPod.onNewDatabase()).start();

    private final String id = UUID.randomUUID().toString();

    @Test
    void groupsThatHangHoldUpNothingElseAndAreNotAskedForAgainAfterAFailedPoll() {
        CompletableFuture<Void> answers = keycloak.hold("/members");
        for (int i = 0; i < 12; i++) {
            keycloak.resources.put("groups/" + id + i + "/members", List.of(Map.of("id", id + i, "username", "n")));
            keycloak.adminEvent("DELETE", "REALM_ROLE_MAPPING", "groups/" + id + i + "/role-mappings/realm", "[]");
        }
        keycloak.adminEvent("DELETE", "CLIENT", "clients/c", JsonObject.of("clientId", id));
        await(pod, id, "CLIENT");
        patiently().until(() -> pod.metric("feedgate_source_last_success_seconds") > 0.5);

        double failures = pod.metric("feedgate_source_failures_total");
        keycloak.faults.put("/admin-events", 503);
        patiently().until(() -> pod.metric("feedgate_source_failures_total") > failures);
        keycloak.faults.clear();
        await(pod, keycloak.logOut(), "SESSION");
        answers.complete(null);

        for (int i = 0; i < 12; i++) {
            await(pod, id + i, "UPDATE ROLES");
            assertThat(keycloak.requests(id + i + "/members")).isOne();
        }
    }

    @Test
    void aRevocationGoesWithoutANameThatHangsWhileACreationWaitsForItsName() {
        CompletableFuture<Void> answers = keycloak.hold("/users/");
        keycloak.resources.put("users/new" + id, Map.of("username", "ann"));
        keycloak.userEvent("REGISTER", "userId", "new" + id);
        for (int i = 0; i < 50; i++) {
            keycloak.adminEvent("CREATE", "REALM_ROLE_MAPPING", "users/" + id + i + "/role-mappings/realm", "[]");
        }

        assertThat(product(await(pod, id + 49, "UPDATE ROLES").get(0), "displayName"))
                .isEqualTo(id + 49);
        assertThat(Entries.about(pod, "new" + id)).isEmpty();
        answers.complete(null);

        assertThat(product(await(pod, "new" + id, "CREATE").get(0), "displayName"))
                .isEqualTo("ann");
    }

    @Test
    void anEventWithTheNameReleasesTheUsersEarlierEventsInOrder() {
        CompletableFuture<Void> answers = keycloak.hold("/users/");
        long time = currentTimeMillis() - 100;
        synchronized (keycloak) {
            keycloak.userEvent("REGISTER", "userId", id, "time", time);
            keycloak.userEvent("USER_DISABLED_BY_PERMANENT_LOCKOUT", "userId", id, "time", time + 1);
            JsonObject enabled = JsonObject.of("enabled", true, "username", "bob");
            keycloak.adminEvent("UPDATE", "USER", "users/" + id, enabled, "time", time + 2);
        }

        assertThat(await(pod, id, "CREATE", "SUSPEND", "UNSUSPEND"))
                .allMatch(event -> product(event, "displayName").equals("bob"));
        answers.complete(null);
    }
}
