package dev.feedgate.source.keystone;

import static dev.feedgate.source.Entries.patiently;
import static org.assertj.core.api.Assertions.assertThat;

import dev.feedgate.auth.RealKeystone;
import dev.feedgate.source.Entries;
import dev.feedgate.source.Trial;
import dev.feedgate.support.PodBuilder;
import dev.feedgate.support.Program;
import dev.feedgate.support.TestPod;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/**
 * Does each action on a real Keystone with a real RabbitMQ. It runs only on request: {@code src/test/trial keystone}.
 *
 * <p>Each test has a new user, with the token P for a new project in a new domain, and Q for another project.
 */
class RealKeystoneSourceTrial {
    @AutoClose
    private static RealRabbitMq broker;

    @AutoClose
    private static RealKeystone keystone;

    @AutoClose
    private static Trial trial;

    private static PodBuilder settings;
    private static String otherProject;
    private static String role;

    private final String name = UUID.randomUUID().toString();
    private final String user = keystone.createUser(name);
    private final String domain = keystone.create("domain", JsonObject.of("name", name));
    private final String project = keystone.create("project", JsonObject.of("name", name, "domain_id", domain));
    private final String assignment = "/projects/%s/users/%s/roles/%s".formatted(project, user, role);
    private String tokenP;

    @BeforeAll
    @Timeout(value = 10, unit = TimeUnit.MINUTES)
    static void start(@TempDir Path brokerFolder, @TempDir Path folder) throws IOException, InterruptedException {
        broker = new RealRabbitMq(brokerFolder);
        broker.start();
        keystone = new RealKeystone(folder);
        notifyIn("cadf");
        otherProject = keystone.createProject("service");
        role = keystone.create("role", JsonObject.of("name", "clerk"));
        keystone.grant("admin", keystone.createUser("feedgate"), "projects/" + otherProject);

        settings = TestPod.onNewDatabase()
                .with("auth.keystone.url", keystone.url())
                .with("auth.keystone.username", "feedgate")
                .with("auth.keystone.password", RealKeystone.PASSWORD)
                .with("auth.keystone.project", "service")
                .with("auth.keystone.timeout", "30s")
                .with("checks", List.of(Map.of("name", "api", "issuer", "keystone")))
                .with("sources", List.of(Map.of("name", "cloud", "keystone", broker.settings())));
        trial = new Trial(
                settings,
                token -> new String[] {"X-Auth-Token", token},
                token -> keystone.onToken("GET", token).status() == 200);
        awaitBinding();
    }

    @AfterEach
    void noEventWasUnreadable() {
        assertThat(trial.pod().metric("feedgate_source_unreadable_events_total"))
                .isZero();
    }

    @Test
    void aTokenIsRevoked() {
        Map<String, String> tokens = issue();
        compare(tokens, () -> keystone.onToken("DELETE", tokenP).expect(204), auditId(), "TOKEN", "P");
    }

    /** No call to this Keystone makes these two events, so they are written into its database. */
    @Test
    void aChainOrADomainIsRevoked() {
        issue();
        Map<String, String> tokens = Map.of("P", tokenP, "R", keystone.rescope(tokenP, RealKeystone.project(project)));
        String chain = auditId();
        compare(tokens, () -> keystone.addRevocationEvent("audit_chain_id", chain), chain, "SESSION", "R");

        keystone.grant("reader", user, "domains/" + domain);
        tokens = Map.of("P", tokenP, "D", keystone.issue(name, Map.of("domain", Map.of("id", domain))));
        compare(tokens, () -> keystone.addRevocationEvent("domain_id", domain), domain, "DOMAIN", "D");
    }

    @Test
    void aProjectIsDeleted() {
        compare(issue(), () -> call("DELETE", "/projects/" + project), project, "TENANT", "P");
    }

    @Test
    void aPasswordIsSet() {
        compare(issue(), () -> keystone.revokeTokensOf(user), user, "TRR_USER", "PQ");
    }

    @Test
    void aUserIsCreatedAndDeleted() {
        assertThat(Entries.product(Entries.await(trial.pod(), user, "CREATE").get(0), "displayName"))
                .isEqualTo(name);
        compare(issue(), () -> call("DELETE", "/users/" + user), user, "DELETE", "PQ");
    }

    @Test
    void aUserIsEditedDisabledAndEnabled() {
        compare(issue(), () -> patch("user", user, "description", "edited"), user, "UPDATE", "");
        compare(issue(), () -> patch("user", user, "enabled", false), user, "SUSPEND", "PQ");
        patch("user", user, "enabled", true);
        patiently().until(() -> count(user, "UNSUSPEND") == 1);
    }

    @Test
    void aRoleIsGivenAndTheLastOneIsTaken() {
        compare(issue(), () -> keystone.grant("member", user, "projects/" + otherProject), user, "UPDATE ROLES", "");
        compare(issue(), () -> call("DELETE", assignment), user, "UPDATE ROLES", "P");
        assertThat(Entries.resources(trial.pod(), "/identity/events/" + project))
                .containsOnly(user);
    }

    @Test
    void aGroupsRoleIsTaken() {
        String group = "/groups/" + keystone.create("group", JsonObject.of("name", name, "domain_id", "default"));
        String ofGroup = "/projects/" + project + group + "/roles/" + role;
        call("PUT", group + "/users/" + user);
        call("PUT", ofGroup);
        Map<String, String> tokens = issue();
        call("DELETE", assignment);
        compare(tokens, () -> call("DELETE", ofGroup), user, "UPDATE ROLES", "P");
    }

    @Test
    void aGroupIsJoinedAndLeftInTheBasicFormat() throws IOException {
        notifyIn("basic");
        try {
            String group = keystone.create("group", JsonObject.of("name", name, "domain_id", "default"));
            String membership = "/groups/" + group + "/users/" + user;
            compare(issue(), () -> call("PUT", membership), user, "UPDATE GROUPS", "");
            compare(issue(), () -> call("DELETE", membership), user, "UPDATE GROUPS", "PQ");
        } finally {
            notifyIn("cadf");
        }
    }

    @Test
    void aProjectIsDisabled() {
        compare(issue(), () -> patch("project", project, "enabled", false), project, "TENANT", "P");
    }

    @Test
    void aDomainIsDisabled() {
        compare(issue(), () -> patch("domain", domain, "enabled", false), domain, "DOMAIN", "P");
        Entries.await(trial.pod(), domain, "DOMAIN");
    }

    @Test
    void theQueueIsBoundAgainAfterTheBrokerHasCrashed() throws IOException {
        broker.kill();
        patiently().until(() -> trial.pod().metric("feedgate_source_last_success_seconds") > 3);
        broker.start();
        awaitBinding();
        compare(issue(), () -> patch("project", project, "enabled", false), project, "TENANT", "P");
    }

    @Test
    void theCheckCommandNamesAMissingRoleAndRefusesAnotherHostsCertificate(@TempDir Path folder) throws IOException {
        Files.writeString(folder.resolve("feedgate.yaml"), settings.yaml());
        try (Program check = Program.start(folder, Map.of(), "check", "--config", "feedgate.yaml")) {
            assertThat(check.awaitExit()).as(check.err()).isZero();
            assertThat(check.err()).isEmpty();
        }
        keystone.grant("service", user, "projects/" + otherProject);
        Map<String, String> changes = Map.of(
                "FEEDGATE_AUTH_KEYSTONE_USERNAME",
                name,
                "FEEDGATE_SOURCES_0_KEYSTONE_NOTIFICATIONS",
                broker.settings().get("notifications").toString().replace("127.0.0.1", "localhost"));
        try (Program check = Program.start(folder, changes, "check", "--config", "feedgate.yaml")) {
            assertThat(check.awaitExit()).isOne();
            assertThat(check.err())
                    .contains("--project service admin", "No name matching localhost")
                    .doesNotContain("revocation events");
        }
    }

    /** A Keystone token is refused by the check just when Keystone refuses it. */
    private void compare(Map<String, String> tokens, Runnable action, String resource, String entry, String refused) {
        // Entries arrive in order, so after this one all that the preparations caused are there.
        Entries.await(trial.pod(), keystone.createUser(UUID.randomUUID().toString()), "CREATE");
        long before = count(resource, entry);
        trial.compare(
                tokens, action, () -> patiently().until(() -> count(resource, entry) == before + 1), refused, refused);
    }

    private Map<String, String> issue() {
        call("PUT", assignment);
        keystone.grant("reader", user, "projects/" + otherProject);
        tokenP = keystone.issue(name, RealKeystone.project(project));
        return Map.of("P", tokenP, "Q", keystone.issue(name, RealKeystone.project(otherProject)));
    }

    private String auditId() {
        return keystone.onToken("GET", tokenP)
                .json()
                .getJsonObject("token")
                .getJsonArray("audit_ids")
                .getString(0);
    }

    private static long count(String resource, String entry) {
        return Entries.about(trial.pod(), resource).stream()
                .map(Entries::gist)
                .filter(entry::equals)
                .count();
    }

    private static void call(String method, String path) {
        keystone.call(method, path, null).expect(204);
    }

    private static void patch(String kind, String id, String field, Object value) {
        keystone.call("PATCH", "/" + kind + "s/" + id, JsonObject.of(kind, JsonObject.of(field, value)))
                .expect(200);
    }

    private static void notifyIn(String format) throws IOException {
        keystone.restartWith("""
                [DEFAULT]
                transport_url = %s
                notification_format = %s
                [oslo_messaging_notifications]
                driver = messagingv2
                """.formatted(broker.transportUrl(), format));
    }

    /** Until a notification gets through. */
    private static void awaitBinding() {
        patiently().until(() -> {
            String user = keystone.createUser(UUID.randomUUID().toString());
            Trial.awaitNextSecond();
            Trial.awaitNextSecond();
            return count(user, "CREATE") == 1;
        });
    }
}
