package dev.feedgate.source.keycloak;

import static dev.feedgate.source.Entries.patiently;
import static dev.feedgate.source.keycloak.RealKeycloak.SECRET;
import static dev.feedgate.support.TestIssuer.check;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.nimbusds.jose.jwk.JWK;
import dev.feedgate.support.Answer;
import dev.feedgate.support.Client;
import dev.feedgate.support.TestIssuer;
import dev.feedgate.support.TestPod;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Tries {@code askIssuer} and back-channel logout on a real Keycloak. It runs only on request:
 * {@code src/test/trial keycloak}.
 *
 * <p>The pod reads no events, and its only credential is that of a client without roles. So where the check
 * {@code asking} refuses a token that the check {@code plain} passes, Keycloak's answer is the cause. Each test has a new
 * user and a new client.
 */
class RealKeycloakOAuthTrial {
    private static final Duration CACHE_FOR = Duration.ofSeconds(1);

    /** The only client that has the pod as its back-channel logout URL. */
    private static final String APP = "app";

    @AutoClose
    private static RealKeycloak keycloak;

    @AutoClose
    private static TestPod pod;

    private static String app;

    private final String name = "n" + UUID.randomUUID();
    private final String clientUuid = keycloak.createClient(name);
    private final String client = "/clients/" + clientUuid;
    private final String userId = keycloak.createUser(name);
    private final String user = "/users/" + userId;

    @BeforeAll
    @Timeout(value = 10, unit = TimeUnit.MINUTES)
    static void start() throws IOException {
        keycloak = new RealKeycloak();
        keycloak.awaitReady();
        keycloak.create("/clients", Map.of("clientId", "orders-api", "secret", SECRET, "standardFlowEnabled", false));
        app = "/clients/" + keycloak.createClient(APP);

        List<JsonObject> checks = List.of(
                plainCheck("plain"),
                askingCheck("asking", "orders-api"),
                askingCheck("bound", "orders-api").put("boundTokens", true),
                askingCheck("as-another-client", "feedgate"));
        Map<String, Object> logouts = Map.of("issuer", keycloak.issuer(), "clients", List.of(APP));
        pod = TestPod.onNewDatabase()
                .with("auth.issuers", List.of(Map.of("url", keycloak.issuer())))
                .with("checks", checks)
                .with("sources", List.of(Map.of("name", "sso", "backchannel", logouts)))
                .start();
        setAttribute(app, "backchannel.logout.url", pod.url("/identity/logout/sso"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"disabled", "deleted", "signed out"})
    void aUserWithAPairwiseSubIs(String fate) {
        addMapper("oidc-sha256-pairwise-sub-mapper", Map.of("pairwiseSubAlgorithmSalt", "salt"));
        String token = accessToken();
        assertThat(claims(token).getString("sub")).isNotEqualTo(userId);

        askingStops(token, () -> {
            switch (fate) {
                case "disabled" -> keycloak.admin("PUT", user, Map.of("enabled", false));
                case "deleted" -> keycloak.admin("DELETE", user, null);
                default -> keycloak.admin("POST", user + "/logout", null);
            }
        });
    }

    @Test
    void aWorkflowDisablesAUser() {
        String workflow = "/workflows/"
                + keycloak.create("/workflows", Map.of("name", name, "steps", List.of(Map.of("uses", "disable-user"))));

        askingStops(accessToken(), () -> {
            keycloak.admin("POST", workflow + "/activate/USERS/" + userId, null);
            patiently().until(() -> !keycloak.admin("GET", user, null).json().getBoolean("enabled"));
        });
    }

    @Test
    void aRefreshTokenIsUsedTwice() {
        keycloak.admin("PUT", "", Map.of("revokeRefreshToken", true));
        try {
            String[] refresh = {
                "grant_type", "refresh_token", "refresh_token", logIn(name).getString("refresh_token")
            };
            String token =
                    keycloak.oidc("token", name, refresh).expect(200).json().getString("access_token");

            askingStops(token, () -> keycloak.oidc("token", name, refresh).expect(400));
        } finally {
            keycloak.admin("PUT", "", Map.of("revokeRefreshToken", false));
        }
    }

    @Test
    void aTokenThatWasExchangedIsRevoked() {
        String requester = "x" + name;
        keycloak.createExchanger(requester, clientUuid);
        String subject = accessToken();

        askingStops(
                keycloak.exchange(requester, subject),
                () -> keycloak.oidc("revoke", name, "token", subject).expect(200));
    }

    @Test
    void aDisabledRealmGives503UntilItIsEnabled() {
        String token = accessToken();
        awaitVouching(token);

        keycloak.admin("PUT", "", Map.of("enabled", false));
        try {
            pause(CACHE_FOR);
            assertThat(check(pod, "asking", token).error(503)).contains("did not confirm");
        } finally {
            keycloak.admin("PUT", "", Map.of("enabled", true));
        }
        awaitVouching(token);
    }

    @Test
    void aServiceAccountIsSwitchedOff() {
        String token = keycloak.oidc("token", name, "grant_type", "client_credentials")
                .expect(200)
                .json()
                .getString("access_token");

        askingStops(token, () -> keycloak.admin("PUT", client, Map.of("serviceAccountsEnabled", false)));
    }

    @Test
    void aPartialImportOverwritesAUser() {
        Map<String, Object> users =
                Map.of("ifResourceExists", "OVERWRITE", "users", List.of(Map.of("username", name, "enabled", true)));

        askingStops(accessToken(), () -> keycloak.admin("POST", "/partialImport", users));
    }

    @Test
    void aClientsSessionTimesOut() {
        // A shorter time-out does not end a session that exists already, so the setting comes before the login.
        setAttribute(client, "client.session.idle.timeout", "15");
        String token = accessToken();

        askingStops(
                token, () -> patiently().pollInterval(Duration.ofMillis(250)).until(() -> !isActive(token)));
    }

    @Test
    void aUserIsDisabledWhileNoEventsAreSaved() {
        Map<String, Object> realm =
                Map.of("url", keycloak.url(), "realm", "shop", "clientId", "feedgate", "clientSecret", SECRET);
        String token = accessToken();
        try (TestPod reader = TestPod.onNewDatabase()
                .with("auth.issuers", List.of(Map.of("url", keycloak.issuer())))
                .with(
                        "checks",
                        List.of(plainCheck("strict").put("source", "shop").put("maxSourceLag", "5s")))
                .with("sources", List.of(Map.of("name", "shop", "keycloak", realm)))
                .start()) {
            patiently().until(() -> check(reader, "strict", token).status() == 200);
            keycloak.admin("PUT", "/events/config", Map.of("eventsEnabled", false, "adminEventsEnabled", false));

            askingStops(token, () -> keycloak.admin("PUT", user, Map.of("enabled", false)));

            patiently()
                    .atMost(Duration.ofMinutes(2))
                    .untilAsserted(
                            () -> assertThat(check(reader, "strict", token).error(503))
                                    .contains("maxSourceLag"));
        } finally {
            keycloak.admin("PUT", "/events/config", Map.of("eventsEnabled", true, "adminEventsEnabled", true));
        }
    }

    @Test
    void aSigningKeyIsDeleted() {
        String key = "/components/"
                + keycloak.create(
                        "/components",
                        JsonObject.of(
                                        "name",
                                        name,
                                        "providerId",
                                        "rsa-generated",
                                        "providerType",
                                        "org.keycloak.keys.KeyProvider")
                                .put("config", Map.of("priority", List.of("1000"))));

        askingStops(accessToken(), () -> keycloak.admin("DELETE", key, null));
    }

    @Test
    void aLightweightTokenPassesWithTheIdentityThatKeycloakGives() {
        setAttribute(client, "client.use.lightweight.access.token.enabled", "true");
        String token = accessToken();
        assertThat(claims(token).fieldNames()).doesNotContain("sub", "aud");

        Answer answer = awaitVouching(token);

        assertThat(answer.header("X-User-Id")).isEqualTo(userId);
        assertThat(answer.header("X-User-Name")).isEqualTo(name);
        assertThat(answer.header("X-Roles")).contains("default-roles-shop");
        check(pod, "plain", token).expect(401);

        keycloak.admin("PUT", user, Map.of("enabled", false));
        pause(CACHE_FOR);
        assertThat(check(pod, "asking", token).error(401)).contains("not active");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aRefreshTokenAndAnIdTokenDoNotPassEvenWithTheApisAudience(boolean lightweight) {
        setAttribute(client, "client.use.lightweight.access.token.enabled", String.valueOf(lightweight));
        addMapper("oidc-audience-mapper", Map.of("included.custom.audience", "orders-api", "id.token.claim", "true"));
        JsonObject tokens = logIn(name);
        assertThat(claims(tokens.getString("id_token")).getJsonArray("aud")).contains("orders-api");
        awaitVouching(tokens.getString("access_token"));
        assertThat(isActive(tokens.getString("id_token")))
                .as("the ID token, at Keycloak")
                .isTrue();

        for (String kind : List.of("refresh_token", "id_token")) {
            check(pod, "asking", tokens.getString(kind)).expect(401);
            check(pod, "plain", tokens.getString(kind)).expect(401);
        }
    }

    @Test
    void keycloakCallsEveryTokenInactiveForAClientOutsideItsAudience() {
        String token = accessToken();
        awaitVouching(token);

        assertThat(check(pod, "as-another-client", token).error(401)).contains("not active");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aDpopTokenPassesOnlyACheckThatTakesBoundTokens(boolean lightweight) {
        setAttribute(client, "client.use.lightweight.access.token.enabled", String.valueOf(lightweight));
        String token = boundToken();
        pause(CACHE_FOR);

        patiently()
                .untilAsserted(() -> pod.send("GET", "/identity/check/bound", null, "Authorization", "DPoP " + token)
                        .expect(200));
        assertThat(check(pod, "asking", token).error(401)).contains("bound");
    }

    @ParameterizedTest
    @CsvSource({"the user, true", "the user, false", "an admin ending the session, true", "an admin ending all, true"})
    void aLogoutArrivesByTheBackChannel(String by, String withSid) {
        setAttribute(app, "backchannel.logout.session.required", withSid);
        JsonObject session = logIn(APP);
        String token = session.getString("access_token");
        String ofAnotherClient = accessToken();
        patiently().untilAsserted(() -> check(pod, "plain", token).expect(200));

        switch (by) {
            case "the user" ->
                keycloak.oidc("logout", APP, "refresh_token", session.getString("refresh_token"))
                        .expect(204);
            case "an admin ending all" -> keycloak.admin("POST", user + "/logout", null);
            default -> keycloak.admin("DELETE", "/sessions/" + claims(token).getString("sid"), null);
        }

        assertThat(check(pod, "plain", token).error(401)).contains("revoked");
        check(pod, "plain", ofAnotherClient).expect(200);
        // A logout also covers the tokens of its own second and of the next one.
        pause(Duration.ofSeconds(2));
        check(pod, "plain", logIn(APP).getString("access_token")).expect(200);
    }

    /** The token has just been vouched for when the action begins, and is tried once, {@code cacheFor} after it ends. */
    private static void askingStops(String token, Runnable action) {
        awaitVouching(token);

        action.run();
        pause(CACHE_FOR);

        assertThat(check(pod, "asking", token).error(401)).contains("not active");
        check(pod, "plain", token).expect(200);
    }

    /** A young token passes unasked, so this first lets it grow older than {@code cacheFor}. */
    private static Answer awaitVouching(String token) {
        pause(CACHE_FOR);
        patiently().untilAsserted(() -> check(pod, "asking", token).expect(200));
        return check(pod, "asking", token).expect(200);
    }

    private static boolean isActive(String token) {
        return keycloak.oidc("token/introspect", "orders-api", "token", token)
                .json()
                .getBoolean("active");
    }

    private String accessToken() {
        return logIn(name).getString("access_token");
    }

    private JsonObject logIn(String clientId) {
        return keycloak.logIn(name, clientId, "openid");
    }

    private String boundToken() {
        String endpoint = keycloak.issuer() + "/protocol/openid-connect/token";
        JWK key = TestIssuer.ecKey("dpop");
        String proof = TestIssuer.sign(
                key,
                JsonObject.of("typ", "dpop+jwt", "alg", "ES256", "jwk", TestIssuer.published(key)),
                JsonObject.of(
                        "htm",
                        "POST",
                        "htu",
                        endpoint,
                        "jti",
                        name,
                        "iat",
                        Instant.now().getEpochSecond()));
        String form = "grant_type=password&client_id=%1$s&client_secret=%2$s&username=%1$s&password=%2$s"
                .formatted(name, SECRET);
        return new Client(URI.create(endpoint).getPort(), 0)
                .send(
                        "POST",
                        endpoint,
                        form.getBytes(UTF_8),
                        "Content-Type",
                        "application/x-www-form-urlencoded",
                        "DPoP",
                        proof)
                .expect(200)
                .json()
                .getString("access_token");
    }

    private void addMapper(String type, Map<String, String> config) {
        keycloak.create(
                client + "/protocol-mappers/models",
                Map.of("name", type, "protocol", "openid-connect", "protocolMapper", type, "config", config));
    }

    private static void setAttribute(String clientPath, String attribute, String value) {
        keycloak.admin("PUT", clientPath, Map.of("attributes", Map.of(attribute, value)));
    }

    private static JsonObject claims(String token) {
        return new JsonObject(new String(Base64.getUrlDecoder().decode(token.split("\\.", -1)[1]), UTF_8));
    }

    private static void pause(Duration time) {
        patiently().pollDelay(time).until(() -> true);
    }

    private static JsonObject plainCheck(String checkName) {
        return JsonObject.of("name", checkName, "issuer", keycloak.issuer(), "audience", "orders-api");
    }

    private static JsonObject askingCheck(String checkName, String clientId) {
        return plainCheck(checkName)
                .put(
                        "askIssuer",
                        Map.of("clientId", clientId, "clientSecret", SECRET, "cacheFor", CACHE_FOR.toSeconds() + "s"));
    }
}
