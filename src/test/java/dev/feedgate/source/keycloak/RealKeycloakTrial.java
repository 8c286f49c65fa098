package dev.feedgate.source.keycloak;

import static dev.feedgate.source.Entries.patiently;
import static dev.feedgate.source.keycloak.RealKeycloak.BACK;
import static dev.feedgate.source.keycloak.RealKeycloak.SECRET;
import static org.assertj.core.api.Assertions.assertThat;

import com.nimbusds.jwt.JWTParser;
import dev.feedgate.source.Entries;
import dev.feedgate.source.Trial;
import dev.feedgate.support.PodBuilder;
import dev.feedgate.support.Program;
import dev.feedgate.support.TestPod;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.text.ParseException;
import java.time.Instant;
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
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Does each action on a real Keycloak. It runs only on request: {@code src/test/trial keycloak}.
 *
 * <p>Each test has a new user and a new client. The tokens A and B are of two sessions at that client, and C is of a
 * session at another client.
 */
class RealKeycloakTrial {
    @AutoClose
    private static RealKeycloak keycloak;

    @AutoClose
    private static Trial trial;

    private static PodBuilder settings;
    private static JsonObject role;

    private final String name = "n" + UUID.randomUUID();
    private final String clientUuid = keycloak.createClient(name);
    private final String userId = keycloak.createUser(name);
    private final String user = "/users/" + userId;
    private JsonObject sessionA;

    @BeforeAll
    @Timeout(value = 10, unit = TimeUnit.MINUTES)
    static void start() throws IOException {
        keycloak = new RealKeycloak();
        keycloak.awaitReady();
        keycloak.admin(
                "PUT",
                "",
                JsonObject.of("organizationsEnabled", true, "registrationAllowed", true, "failureFactor", 2)
                        .mergeIn(JsonObject.of("bruteForceProtected", true, "permanentLockout", true))
                        .put("quickLoginCheckMilliSeconds", 0));
        keycloak.createClient("orders-api");
        keycloak.createClient("other");
        keycloak.create("/roles", Map.of("name", "clerk"));
        role = keycloak.admin("GET", "/roles/clerk", null).json();

        Map<String, Object> realm =
                Map.of("url", keycloak.url(), "realm", "shop", "clientId", "feedgate", "clientSecret", SECRET);
        settings = TestPod.onNewDatabase()
                .with("auth.issuers", List.of(Map.of("url", keycloak.issuer())))
                .with("checks", List.of(Map.of("name", "api", "issuer", keycloak.issuer(), "audience", "orders-api")))
                .with("sources", List.of(Map.of("name", "shop", "keycloak", realm)));
        trial = new Trial(
                settings,
                token -> new String[] {"Authorization", "Bearer " + token},
                token -> keycloak.oidc("token/introspect", "orders-api", "token", token)
                        .json()
                        .getBoolean("active"));
    }

    @AfterEach
    void noEventWasUnreadable() {
        assertThat(trial.pod().metric("feedgate_source_unreadable_events_total"))
                .isZero();
    }

    @Test
    void logout() {
        compare(() -> asClient("logout", "refresh_token", "refresh_token"), "sid", "SESSION", "A", "A");
    }

    @Test
    void anAdminDeletesASession() {
        compare(() -> keycloak.admin("DELETE", "/sessions/" + claim("sid"), null), "sid", "SESSION", "A", "A");
    }

    @Test
    void anAccessTokenIsRevoked() {
        compare(() -> asClient("revoke", "token", "access_token"), "jti", "TOKEN", "A", "A");
    }

    @Test
    void aRefreshTokenIsRevoked() {
        compare(() -> asClient("revoke", "token", "refresh_token"), "sid", "SESSION " + name, "A", "A");
    }

    @Test
    void anAdminLogsAUserOut() {
        compare(() -> keycloak.admin("POST", user + "/logout", null), "sub", "TRR_USER", "ABC", "ABC");
    }

    @Test
    void anAdminRevokesAConsent() {
        logIn(name, "offline_access");
        compare(() -> keycloak.admin("DELETE", user + "/consents/" + name, null), "sub", "USER " + name, "", "AB");
    }

    @Test
    void theUserRevokesAConsent() {
        logIn(name, "offline_access");
        compare(
                () -> keycloak.account(
                        "DELETE",
                        "/applications/" + name + "/consent",
                        logIn("other", "").getString("access_token")),
                "sub",
                "USER " + name,
                "",
                "AB");
    }

    @Test
    void aUserIsCreatedOrRegisters() {
        Entries.await(trial.pod(), userId, "CREATE");
        String other = "r" + name;
        keycloak.browse("registrations" + query(), new String[] {
            "username",
            other,
            "email",
            other + "@example.com",
            "firstName",
            "A",
            "lastName",
            "B",
            "password",
            SECRET,
            "password-confirm",
            SECRET
        });
        String id = keycloak.first("/users?exact=true&username=" + other).getString("id");
        JsonObject created = Entries.await(trial.pod(), id, "CREATE").get(0);
        assertThat(Entries.product(created, "displayName")).isEqualTo(other);
    }

    @Test
    void aUserIsDeleted() {
        compare(() -> keycloak.admin("DELETE", user, null), "sub", "DELETE", "ABC", "ABC");
    }

    @Test
    void aUserIsDisabledAndEnabledAgainWhichRevivesTokensOnlyAtKeycloak() {
        compare(() -> keycloak.admin("PUT", user, Map.of("enabled", false)), "sub", "SUSPEND", "ABC", "ABC");
        keycloak.admin("PUT", user, Map.of("enabled", true));
        Entries.await(trial.pod(), userId, "CREATE", "SUSPEND", "UNSUSPEND");
        String bearer = "Bearer " + sessionA.getString("access_token");
        trial.pod()
                .send("GET", "/identity/check/api", null, "Authorization", bearer)
                .expect(401);
    }

    @Test
    void aUserIsLockedOut() {
        Runnable guess = () -> patiently().until(() -> {
            keycloak.oidc("token", name, "grant_type", "password", "username", name, "password", "wrong");
            return !keycloak.admin("GET", user, null).json().getBoolean("enabled");
        });
        compare(guess, "sub", "SUSPEND", "ABC", "ABC");
    }

    @Test
    void editingAUserWhoIsLockedOutForAWhileDeletesNobody() {
        keycloak.admin("PUT", "", Map.of("permanentLockout", false, "waitIncrementSeconds", 600));
        try {
            Runnable lockOutAndEdit = () -> {
                patiently().until(() -> {
                    keycloak.oidc("token", name, "grant_type", "password", "username", name, "password", "wrong");
                    return keycloak.admin("GET", "/attack-detection/brute-force" + user, null)
                            .json()
                            .getBoolean("disabled");
                });
                keycloak.admin("PUT", user, Map.of("enabled", true));
            };

            compare(lockOutAndEdit, "sub", "UPDATE", "", "");

            JsonObject cleared = keycloak.first("/admin-events?resourceTypes=USER_LOGIN_FAILURE");
            assertThat(cleared.getString("operationType") + " /" + cleared.getString("resourcePath"))
                    .isEqualTo("DELETE " + user);
            Entries.await(trial.pod(), userId, "CREATE", "UPDATE");
        } finally {
            keycloak.admin("PUT", "", Map.of("permanentLockout", true));
        }
    }

    /** Token X is what a second client gets in exchange for token A. */
    @ParameterizedTest
    @CsvSource({"access_token, sub, USER", "refresh_token, sid, SESSION"})
    void aTokenThatWasExchangedIsRevoked(String revoked, String claim, String by) {
        String requester = "x" + name;
        keycloak.createExchanger(requester, clientUuid);
        sessionA = logIn(name, "");
        String exchanged = keycloak.exchange(requester, sessionA.getString("access_token"));
        Map<String, String> tokens = Map.of(
                "A", sessionA.getString("access_token"),
                "B", logIn(name, "").getString("access_token"),
                "X", exchanged);

        trial.compare(
                tokens,
                () -> asClient("revoke", "token", revoked),
                () -> patiently().until(() -> count(claim(claim), by + " " + requester) == 1),
                "AX",
                "AX");
    }

    @Test
    void anyOtherUpdateOfAUser() {
        JsonObject edited = keycloak.admin("GET", user, null).json().put("firstName", "C");
        compare(() -> keycloak.admin("PUT", user, edited), "sub", "UPDATE", "", "");
    }

    @Test
    void anAdminResetsAPassword() {
        Map<String, Object> password = Map.of("type", "password", "value", "another");
        compare(() -> keycloak.admin("PUT", user + "/reset-password", password), "sub", "UPDATE PASSWORD", "", "ABC");
    }

    @Test
    void theUserChangesAPassword() {
        Runnable change = () -> keycloak.browse(
                "auth" + query() + "&kc_action=UPDATE_PASSWORD",
                new String[] {"username", name, "password", SECRET, "password-new", "new", "password-confirm", "new"});
        compare(change, "sub", "UPDATE PASSWORD", "", "ABC");
        Entries.await(trial.pod(), userId, "CREATE", "UPDATE PASSWORD");
    }

    @ParameterizedTest
    @ValueSource(strings = {"POST", "DELETE"})
    void aRoleIsGivenOrTaken(String method) {
        compare(
                () -> keycloak.admin(method, user + "/role-mappings/realm", List.of(role)),
                "sub",
                "UPDATE ROLES",
                "",
                "ABC");
    }

    @Test
    void aRoleIsGivenToTheParentOfTheUsersGroup() {
        String parent = "/groups/" + keycloak.create("/groups", Map.of("name", name));
        keycloak.admin("PUT", user + "/groups/" + keycloak.create(parent + "/children", Map.of("name", "child")), null);
        compare(
                () -> keycloak.admin("POST", parent + "/role-mappings/realm", List.of(role)),
                "sub",
                "UPDATE ROLES",
                "",
                "ABC");
    }

    @Test
    void aGroupIsJoinedAndLeft() {
        String membership = user + "/groups/" + keycloak.create("/groups", Map.of("name", name));
        compare(() -> keycloak.admin("PUT", membership, null), "sub", "UPDATE GROUPS", "", "ABC");
        compare(() -> keycloak.admin("DELETE", membership, null), "sub", "UPDATE GROUPS", "", "ABC");
    }

    @Test
    void anOrganizationIsJoinedAndLeft() {
        Map<String, Object> organization = Map.of("name", name, "domains", List.of(Map.of("name", name + ".example")));
        String members = "/organizations/" + keycloak.create("/organizations", organization) + "/members";
        compare(() -> keycloak.admin("POST", members, userId), "sub", "UPDATE GROUPS", "", "ABC");
        compare(() -> keycloak.admin("DELETE", members + "/" + userId, null), "sub", "UPDATE GROUPS", "", "ABC");
    }

    @Test
    void aClientsNotBeforeIsSet() {
        compare(() -> keycloak.admin("PUT", "/clients/" + clientUuid, notBeforeNow()), "azp", "CLIENT", "AB", "AB");
    }

    @Test
    void aClientIsDisabled() {
        compare(
                () -> keycloak.admin("PUT", "/clients/" + clientUuid, Map.of("enabled", false)),
                "azp",
                "CLIENT",
                "AB",
                "AB");
    }

    @Test
    void aClientIsDeleted() {
        compare(() -> keycloak.admin("DELETE", "/clients/" + clientUuid, null), "azp", "CLIENT", "AB", "AB");
    }

    @Test
    void theRealmsNotBeforeIsSetOrAllAreLoggedOut() {
        compare(() -> keycloak.admin("PUT", "", notBeforeNow()), "iss", "ISSUER", "ABC", "ABC");
        compare(() -> keycloak.admin("POST", "/logout-all", null), "iss", "ISSUER", "ABC", "ABC");
        Trial.awaitNextSecond();
    }

    @Test
    void theCheckCommandNamesAMissingRoleAndASwitchThatIsOff(@TempDir Path folder) throws IOException {
        Files.writeString(folder.resolve("feedgate.yaml"), settings.yaml());
        try (Program check = Program.start(folder, Map.of(), "check", "--config", "feedgate.yaml")) {
            assertThat(check.awaitExit()).as(check.err()).isZero();
            assertThat(check.err()).isEmpty();
        }

        String roles = "/clients/"
                + keycloak.first("/clients?clientId=realm-management").getString("id");
        String account = keycloak.admin("GET", "/clients/" + clientUuid + "/service-account-user", null)
                .json()
                .getString("id");
        for (String given : List.of("view-events", "query-users")) {
            keycloak.admin(
                    "POST",
                    "/users/" + account + "/role-mappings" + roles,
                    List.of(keycloak.admin("GET", roles + "/roles/" + given, null)
                            .json()));
        }
        keycloak.admin("PUT", "/events/config", Map.of("eventsEnabled", true, "adminEventsDetailsEnabled", false));
        Map<String, String> otherClient = Map.of("FEEDGATE_SOURCES_0_KEYCLOAK_CLIENT_ID", name);
        try (Program check = Program.start(folder, otherClient, "check", "--config", "feedgate.yaml")) {
            assertThat(check.awaitExit()).isOne();
            assertThat(check.err())
                    .contains("view-users", "Include representation")
                    .doesNotContain("view-events");
        } finally {
            keycloak.admin("PUT", "/events/config", Map.of("eventsEnabled", true, "adminEventsDetailsEnabled", true));
        }
    }

    /** @param claim that of token A which the entry names */
    private void compare(Runnable action, String claim, String entry, String atServer, String atCheck) {
        sessionA = logIn(name, "");
        Map<String, String> tokens = Map.of(
                "A", sessionA.getString("access_token"),
                "B", logIn(name, "").getString("access_token"),
                "C", logIn("other", "").getString("access_token"));
        long before = count(claim(claim), entry);
        trial.compare(
                tokens,
                action,
                () -> patiently().until(() -> count(claim(claim), entry) == before + 1),
                atServer,
                atCheck);
    }

    private static long count(String resource, String entry) {
        return Entries.about(trial.pod(), resource).stream()
                .map(Entries::gist)
                .filter(entry::equals)
                .count();
    }

    private JsonObject logIn(String client, String scope) {
        return keycloak.logIn(name, client, "openid " + scope);
    }

    private void asClient(String endpoint, String field, String token) {
        assertThat(keycloak.oidc(endpoint, name, field, sessionA.getString(token))
                        .status())
                .isBetween(200, 204);
    }

    private String claim(String claim) {
        try {
            return JWTParser.parse(sessionA.getString("access_token"))
                    .getJWTClaimsSet()
                    .getStringClaim(claim);
        } catch (ParseException e) {
            throw new IllegalStateException(e);
        }
    }

    private String query() {
        return "?response_type=code&client_id=" + name + "&redirect_uri=" + BACK;
    }

    private static Map<String, Object> notBeforeNow() {
        return Map.of("notBefore", Instant.now().getEpochSecond());
    }
}
