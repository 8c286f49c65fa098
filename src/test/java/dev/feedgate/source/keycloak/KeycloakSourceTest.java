package dev.feedgate.source.keycloak;

import static dev.feedgate.source.Entries.await;
import static dev.feedgate.source.Entries.patiently;
import static dev.feedgate.source.Entries.product;
import static dev.feedgate.support.Client.FEED;
import static java.lang.System.currentTimeMillis;
import static org.assertj.core.api.Assertions.assertThat;

import dev.feedgate.source.Entries;
import dev.feedgate.support.LogCapture;
import dev.feedgate.support.TestDatabase;
import dev.feedgate.support.TestPod;
import io.vertx.core.json.JsonObject;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a realm's events become, on one pod. */
class KeycloakSourceTest {
    private static final TestDatabase DATABASE = TestDatabase.create();

    @AutoClose
    private static final MockKeycloak keycloak = new MockKeycloak();

    @AutoClose
    private static final TestPod pod = keycloak.readBy(TestPod.on(DATABASE), "t1", "t2")
            .with("feed.listedTenants", false)
            .start();

    private final String id = UUID.randomUUID().toString();

    @AfterEach
    void endFaults() {
        keycloak.faults.clear();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            LOGOUT                             | sessionId | {}                                      | SESSION
            REVOKE_GRANT                       | clientId  | {"token_id": "ID"}                      | TOKEN
            REVOKE_GRANT                       | sessionId | {"revoked_client": "app"}               | SESSION app
            REVOKE_GRANT                       | userId    | {"revoked_client": "app"}               | USER app
            REGISTER                           | userId    | {}                                      | CREATE
            DELETE_ACCOUNT                     | userId    | {}                                      | DELETE
            USER_DISABLED_BY_PERMANENT_LOCKOUT | userId    | {}                                      | SUSPEND
            UPDATE_PROFILE                     | userId    | {}                                      | UPDATE
            UPDATE_PASSWORD                    | userId    | {}                                      | UPDATE PASSWORD
            UPDATE_CREDENTIAL                  | userId    | {"credential_type": "password"}         | UPDATE PASSWORD
            CLIENT_DELETE                      | clientId  | {}                                      | CLIENT
            """)
    void userEvents(String type, String field, String details, String entry) {
        long time = currentTimeMillis() - 123;
        keycloak.userEvent(type, field, id, "details", new JsonObject(details.replace("ID", id)), "time", time);
        assertThat(await(pod, id, entry).get(0).getInstant("eventTime")).isEqualTo(Instant.ofEpochMilli(time));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            DELETE | USER_SESSION            | sessions/ID                           |                                      | SESSION
            ACTION | USER                    | users/ID/logout                       |                                      | TRR_USER
            ACTION | USER                    | users/ID/consents/https://app/start   |                                      | USER https://app/start
            CREATE | USER                    | users/ID                              | {"enabled": true}                    | CREATE
            DELETE | USER                    | users/ID                              | {"username":                         | DELETE
            UPDATE | USER                    | users/ID                              | {"enabled": false}                   | SUSPEND
            UPDATE | USER                    | users/ID                              | {"enabled": true}                    | UPDATE
            UPDATE | USER                    | users/ID                              |                                      | UPDATE
            ACTION | USER                    | users/ID/reset-password               |                                      | UPDATE PASSWORD
            CREATE | REALM_ROLE_MAPPING      | users/ID/role-mappings/realm          | []                                   | UPDATE ROLES
            DELETE | CLIENT_ROLE_MAPPING     | users/ID/role-mappings/clients/c      | []                                   | UPDATE ROLES
            DELETE | GROUP_MEMBERSHIP        | users/ID/groups/g                     |                                      | UPDATE GROUPS
            DELETE | ORGANIZATION_MEMBERSHIP | organizations/o/members/ID            |                                      | UPDATE GROUPS
            UPDATE | CLIENT                  | clients/c                             | {"clientId": "ID", "notBefore": 9}   | CLIENT
            UPDATE | CLIENT                  | clients/c                             | {"clientId": "ID", "enabled": false} | CLIENT
            DELETE | CLIENT                  | clients/c                             | {"clientId": "ID"}                   | CLIENT
            CREATE | REALM                   | users/ID                              | {"notBefore": 9}                     | CREATE
            UPDATE | REALM                   | users/ID                              | {"enabled": false}                   | SUSPEND
            """)
    void adminEvents(String operation, String type, String path, String representation, String entry) {
        keycloak.adminEvent(
                operation,
                type,
                path.replace("ID", id),
                representation == null ? null : representation.replace("ID", id));
        await(pod, id, entry);
    }

    @Test
    void otherEventsArePassedOver() {
        double unreadable = pod.metric("feedgate_source_unreadable_events_total");
        keycloak.userEvent("UPDATE_CREDENTIAL", "userId", id, "details", Map.of("credential_type", "otp"));
        keycloak.adminEvent("ACTION", "USER", "users/" + id + "/send-verify-email", null);
        keycloak.adminEvent("UPDATE", "USER_PROFILE", "users/" + id, "{}");
        keycloak.adminEvent("DELETE", "USER_LOGIN_FAILURE", "users/" + id, null);
        for (String path : List.of("users/ID", "users/ID/logout", "users/ID/groups/g", "sessions/ID", "clients/c")) {
            keycloak.adminEvent("DELETE", "A_NEW_TYPE", path.replace("ID", id), JsonObject.of("clientId", id));
        }
        keycloak.adminEvent("DELETE", "USER", "users/" + id, null, "error", "forbidden");
        keycloak.adminEvent(
                "UPDATE", "CLIENT", "clients/c", JsonObject.of("clientId", id, "notBefore", 0, "enabled", true));
        keycloak.adminEvent("ACTION", "ORGANIZATION_MEMBERSHIP", "organizations/o/members/" + id, null);
        catchUp();
        await(pod, id);
        assertThat(pod.metric("feedgate_source_unreadable_events_total")).isEqualTo(unreadable);
    }

    @Test
    void tokensThatWereExchangedFromARevokedOneAreRevokedToo() {
        String clients = "token_exchange_revoked_clients";
        keycloak.userEvent(
                "REVOKE_GRANT", "sessionId", id, "details", Map.of("revoked_client", "app", clients, "stock,till"));
        keycloak.userEvent(
                "REVOKE_GRANT", "userId", "u" + id, "details", Map.of("token_id", "t" + id, clients, "stock"));

        await(pod, id, "SESSION app", "SESSION stock", "SESSION till");
        await(pod, "t" + id, "TOKEN");
        await(pod, "u" + id, "USER stock");
    }

    @Test
    void aLogoutSaysWhatHappenedAndIsFoundByItsUserIfTheIdFits() {
        keycloak.userEvent("LOGOUT", "sessionId", "long" + id, "userId", "x".repeat(251));
        keycloak.userEvent("LOGOUT", "sessionId", id, "userId", "u" + id);
        await(pod, "long" + id, "SESSION");
        await(pod, id, "SESSION");

        assertThat(pod.get(FEED + "?search=(cat=user:u" + id + ")").entries())
                .singleElement()
                .extracting(entry -> entry.getJsonObject("summary").getString("@text"))
                .isEqualTo("logged out");
    }

    @Test
    void entriesHoldTheNameAloneAndShowInTheSourcesTenants() {
        keycloak.resources.put(
                "users/" + id, Map.of("username", "\u0007n" + "é".repeat(300), "email", "a@example.com"));
        keycloak.userEvent("REGISTER", "userId", id, "details", Map.of("username", "a@example.com"));
        JsonObject event = await(pod, id, "CREATE").get(0);

        assertThat(product(event, "displayName")).isEqualTo("n" + "é".repeat(254));
        assertThat(event.encode()).doesNotContain("example.com");
        assertThat(Entries.events(pod, FEED + "?search=(cat=source:staff)")).contains(event);
        assertThat(List.of("t1", "t2", "t3"))
                .filteredOn(
                        tenant -> Entries.resources(pod, FEED + "/" + tenant).contains(id))
                .containsExactly("t1", "t2");
    }

    @Test
    void eachChangeOfPasswordIsOneEntry() {
        long second = (currentTimeMillis() / 1000 - 2) * 1000;
        Map<String, String> details = Map.of("credential_type", "password");
        for (long[] times : new long[][] {{second - 1, second}, {second + 300, second + 300}}) {
            keycloak.userEvent("UPDATE_PASSWORD", "userId", id, "details", details, "time", times[0]);
            keycloak.userEvent("UPDATE_CREDENTIAL", "userId", id, "details", details, "time", times[1]);
        }
        catchUp();
        await(pod, id, "UPDATE PASSWORD", "UPDATE PASSWORD");
    }

    @Test
    void enabledIsUnsuspendOnlyAfterASuspendEvenIfTheLogNoLongerShowsThat() {
        long time = currentTimeMillis() - 100;
        synchronized (keycloak) {
            keycloak.setEnabled(id, true, time);
            keycloak.setEnabled(id, false, time + 1);
        }
        await(pod, id, "UPDATE", "SUSPEND");
        catchUp();
        DATABASE.execute("UPDATE entry SET terms = '' WHERE terms @@ '''rid:%s'''::tsquery".formatted(id));

        keycloak.setEnabled(id, true, time + 2);
        keycloak.setEnabled(id, true, time + 3);
        await(pod, id, "UPDATE", "SUSPEND", "UNSUSPEND", "UPDATE");
        patiently().until(() -> DATABASE.value("SELECT id FROM suspended_user WHERE id = '" + id + "'") == null);
    }

    @Test
    void aRoleOfAGroupIsAnEntryForEachMemberOfItAndOfItsSubgroups() {
        String other = id + "-other";
        keycloak.resources.put("groups/" + id + "/members", List.of(Map.of("id", id, "username", "ann")));
        keycloak.resources.put("groups/" + id + "/children", List.of(Map.of("id", "gone"), Map.of("id", other)));
        keycloak.resources.put("groups/" + other + "/members", List.of(Map.of("id", id), Map.of("id", other)));
        keycloak.adminEvent("DELETE", "REALM_ROLE_MAPPING", "groups/" + id + "/role-mappings/realm", "[]");

        await(pod, other, "UPDATE ROLES");
        assertThat(product(await(pod, id, "UPDATE ROLES").get(0), "displayName"))
                .isEqualTo("ann");
    }

    @Test
    void aUserOrAClientIsLookedUpWhereTheEventLacksItsId() {
        keycloak.resources.put(
                "users", List.of(Map.of("id", "no", "username", "bob2"), Map.of("id", id, "username", "bob")));
        keycloak.resources.put("clients/" + id, Map.of("clientId", "client-" + id));
        keycloak.adminEvent(
                "CREATE",
                "ORGANIZATION_MEMBERSHIP",
                "organizations/o/members",
                null,
                "details",
                Map.of("username", "bob"));
        keycloak.adminEvent("UPDATE", "CLIENT", "clients/" + id, JsonObject.of("notBefore", 1_700_000_000));

        await(pod, id, "UPDATE GROUPS");
        JsonObject client = await(pod, "client-" + id, "CLIENT").get(0);
        assertThat(product(client, "issuer")).isEqualTo(keycloak.issuer());
        assertThat(product(client, "issuedBefore")).isEqualTo("2023-11-14T22:13:20Z");
    }

    @Test
    void theRealmIsRevokedThoughThatEndsTheSourcesOwnToken() {
        long time = currentTimeMillis() / 1000 * 1000 - 500;
        synchronized (keycloak) {
            keycloak.revokeServiceTokens();
            keycloak.adminEvent("ACTION", "REALM", "logout-all", "{}", "time", time);
            for (long notBefore : new long[] {0, time / 1000, time}) {
                JsonObject sent = JsonObject.of("notBefore", notBefore);
                keycloak.adminEvent("UPDATE", "REALM", null, sent, "time", ++time);
            }
        }
        assertThat(await(pod, keycloak.issuer(), "ISSUER", "ISSUER", "ISSUER"))
                .map(event -> Instant.parse(product(event, "issuedBefore")).toEpochMilli())
                .containsExactly(time - 3, time / 1000 * 1000, time);
    }

    @Test
    void aFailedLookUpIsTriedAgainAndHoldsNothingUp() {
        keycloak.resources.put("groups/" + id + "/members", List.of(Map.of("id", id)));
        keycloak.faults.put("/groups/", 503);
        keycloak.adminEvent("CREATE", "REALM_ROLE_MAPPING", "groups/" + id + "/role-mappings/realm", "[]");
        await(pod, keycloak.logOut(), "SESSION");
        await(pod, id);
        patiently().until(() -> pod.metric("feedgate_source_last_success_seconds") > 0.5);

        keycloak.faults.clear();
        await(pod, id, "UPDATE ROLES");
    }

    @Test
    void anUnreadableEventIsLoggedOnceAndHoldsNothingUp() {
        keycloak.faults.put("/clients/", 403);
        double before = pod.metric("feedgate_source_unreadable_events_total");
        try (LogCapture log = new LogCapture()) {
            keycloak.userEvent("LOGOUT");
            keycloak.userEvent("REGISTER", "userId", "x\0".repeat(200));
            keycloak.adminEvent("UPDATE", "USER", "users/" + id, "{\"email\": \"a@example.com");
            keycloak.adminEvent("DELETE", "CLIENT", "clients/" + id, null);
            keycloak.adminEvent("CREATE", "REALM_ROLE_MAPPING", "groups/" + id + "/role-mappings/realm", "[]");
            catchUp();
            catchUp();
            patiently().until(() -> log.containing("unreadable").size() >= 5);
            catchUp();

            assertThat(log.containing("unreadable"))
                    .hasSize(5)
                    .anyMatch(line -> line.contains("view-clients"))
                    .noneMatch(line -> line.contains("example.com"));
        }
        assertThat(pod.metric("feedgate_source_unreadable_events_total")).isEqualTo(before + 5);
    }

    @Test
    void eachEventThatIsTooLargeIsCountedOnce() {
        double before = pod.metric("feedgate_source_unreadable_events_total");
        for (int i = 0; i < 2; i++) {
            keycloak.userEvent("LOGOUT", "sessionId", id + i, "details", Collections.nCopies(21_000, 0));
        }
        catchUp();
        catchUp();

        assertThat(pod.metric("feedgate_source_unreadable_events_total")).isEqualTo(before + 2);
    }

    @Test
    void anEventFromTheFutureRevokesAndHidesNoLaterEvent() {
        String session =
                keycloak.logOut(currentTimeMillis() + Duration.ofHours(2).toMillis());
        assertThat(await(pod, session, "SESSION").get(0).getInstant("eventTime"))
                .isAfter(Instant.now().plusSeconds(500));
        catchUp();
        await(pod, keycloak.logOut(currentTimeMillis() - 5000), "SESSION");
    }

    @Test
    void idlePollsWriteNothing() {
        catchUp();
        String stored = "SELECT count(*) FROM entry";
        String before = DATABASE.value(stored);
        // An entry that was sent again would now be stored again.
        DATABASE.execute("DELETE FROM source_entry");
        DATABASE.execute("UPDATE entry SET id = gen_random_uuid() WHERE position < (SELECT position FROM log_head)");
        int polls = keycloak.requests("/admin-events");
        patiently().until(() -> keycloak.requests("/admin-events") > polls + 3);
        assertThat(DATABASE.value(stored)).isEqualTo(before);
    }

    /** Until a whole pass has begun and ended. */
    private static void catchUp() {
        int polls = keycloak.requests("/admin-events");
        patiently().until(() -> keycloak.requests("/admin-events") > polls + 1);
    }
}
