package dev.feedgate.auth;

import static dev.feedgate.support.TestIssuer.check;
import static dev.feedgate.support.TestIssuer.sign;
import static org.assertj.core.api.Assertions.assertThat;

import dev.feedgate.support.Client;
import dev.feedgate.support.TestEvent;
import dev.feedgate.support.TestIssuer;
import dev.feedgate.support.TestPod;
import io.vertx.core.json.JsonObject;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Tokens of issuers that keep their names in other claims, and tokens that are not bearer access tokens. */
class ClaimSettingsTest {
    @AutoClose
    private static final TestIssuer ISSUER = new TestIssuer();

    /** Each of these is an issuer with a check of the same name. */
    private static final Map<String, JsonObject> SETTINGS = Map.of(
            "named",
                    JsonObject.of(
                            "userClaim",
                            "oid",
                            "sessionClaim",
                            "login.id",
                            "clientClaim",
                            "apps",
                            "tokenIdClaim",
                            List.of("x.y", "id")),
            "cognito",
                    JsonObject.of(
                            "audienceClaim", "client_id", "requiredClaims", List.of("scope"), "rolesClaim", "scope"),
            "dotted",
                    JsonObject.of(
                            "rolesClaim",
                            "https://shop.example/roles",
                            "audience",
                            "feedgate",
                            "tenantsClaim",
                            "tenants"));

    @AutoClose
    private static final TestPod POD = TestPod.onNewDatabase()
            .with(
                    "auth.issuers",
                    SETTINGS.entrySet().stream()
                            .map(each -> each.getValue()
                                    .copy()
                                    .put("url", each.getKey())
                                    .put("jwksUrl", ISSUER.url() + "/keys"))
                            .toList())
            .with(
                    "checks",
                    Stream.concat(
                                    SETTINGS.keySet().stream()
                                            .map(name -> ISSUER.plainCheck(name).put("issuer", name)),
                                    Stream.of(ISSUER.plainCheck("bound")
                                            .put("issuer", "dotted")
                                            .put("boundTokens", true)))
                            .toList())
            .start();

    @ParameterizedTest
    @ValueSource(strings = {"sub", "oid", "sid", "login", "azp", "apps", "jti", "x.y"})
    void aConfiguredClaimAddsANameAndTakesNoneAway(String claim) {
        JsonObject usual = claims("named").put("azp", newId());
        JsonObject own = JsonObject.of(
                "oid",
                newId(),
                "login",
                JsonObject.of("id", newId()),
                "apps",
                List.of(newId(), newId()),
                "x.y",
                JsonObject.of("id", newId()));
        JsonObject full = usual.copy().mergeIn(own);
        assertThat(check(POD, "named", sign(full)).expect(200).header("X-User-Id"))
                .isEqualTo(own.getString("oid"));
        assertThat(check(POD, "named", sign(usual)).expect(200).header("X-User-Id"))
                .isEqualTo(usual.getString("sub"));

        Instant now = Instant.now();
        POD.publish(
                switch (claim) {
                    case "sub", "oid" -> TestEvent.revocation("USER", full.getString(claim), now);
                    case "sid" -> TestEvent.revocation("SESSION", full.getString(claim), now);
                    case "login" ->
                        TestEvent.revocation(
                                "SESSION", full.getJsonObject(claim).getString("id"), now);
                    case "azp" -> TestEvent.revocation("CLIENT", full.getString(claim), now);
                    case "apps" ->
                        TestEvent.revocation("USER", own.getString("oid"), now)
                                .withProduct("client", own.getJsonArray(claim).getString(1));
                    case "jti" -> TestEvent.token(full.getString(claim));
                    default -> TestEvent.token(full.getJsonObject(claim).getString("id"));
                });

        check(POD, "named", sign(full)).expect(401);
        check(POD, "named", sign(usual)).expect(usual.containsKey(claim) ? 401 : 200);
    }

    @Test
    void aTokenWithTooManyNamesIsRefused() {
        List<Integer> clients = IntStream.range(0, 1000).boxed().toList();
        assertThat(check(POD, "named", sign(claims("named").put("apps", clients)))
                        .error(401))
                .contains("too many");
    }

    @Test
    void theAudienceClaimReplacesAudAndAScopeIsSplitIntoRoles() {
        JsonObject claims = claims("cognito").put("scope", "read  write");
        assertThat(check(POD, "cognito", sign(claims)).error(401)).contains("audience");

        claims.put("client_id", "orders-api").remove("aud");
        assertThat(check(POD, "cognito", sign(claims)).expect(200).header("X-Roles"))
                .isEqualTo("read,write");
        assertThat(check(POD, "cognito", sign(claims.putNull("scope"))).error(401))
                .contains("requiredClaims");
    }

    @Test
    void aNameWithDotsIsLookedUpWholeFirst() {
        JsonObject claims = claims("dotted").put("https://shop", JsonObject.of("example/roles", "nested role"));
        assertThat(check(POD, "dotted", sign(claims)).header("X-Roles")).isEqualTo("nested%20role");
        claims.put("https://shop.example/roles", List.of("whole"));
        assertThat(check(POD, "dotted", sign(claims)).header("X-Roles")).isEqualTo("whole");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            {"events":{}}                  | 401
            {"token_use":"id"}             | 401
            {"typ":"DPoP"}                 | 401
            {"token_use":"access"}         | 200
            {"token_use":"access_token"}   | 200
            {"nonce":"n","at_hash":"h"}    | 200
            """)
    void onlyAccessTokensPass(String claims, int status) {
        String token = sign(claims("dotted").mergeIn(new JsonObject(claims)));
        check(POD, "dotted", token).expect(status);
        check(POD, "bound", token).expect(status);
    }

    @Test
    void aBoundTokenPassesOnlyWhereTheApiChecksItsProof() {
        String bound = sign(claims("dotted").put("typ", "DPoP").put("cnf", JsonObject.of("jkt", "thumbprint")));
        String unbound = sign(claims("dotted"));

        assertThat(check(POD, "dotted", bound).error(401)).contains("bound");
        assertThat(POD.get(Client.FEED + "/t1", "X-Auth-Token", bound).error(401))
                .contains("bound");
        check(POD, "bound", bound).expect(200);
        assertThat(List.of(
                        dpop("bound", bound), dpop("dotted", bound), dpop("bound", unbound), dpop("dotted", unbound)))
                .containsExactly(200, 401, 401, 401);
    }

    private static int dpop(String check, String token) {
        return POD.send("GET", "/identity/check/" + check, null, "Authorization", "DPoP " + token)
                .status();
    }

    private static JsonObject claims(String issuer) {
        return ISSUER.claims().put("iss", issuer);
    }

    private static String newId() {
        return UUID.randomUUID().toString();
    }
}
