package dev.feedgate.auth;

import static dev.feedgate.support.Client.FEED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.feedgate.auth.MockKeystone.User;
import dev.feedgate.support.TestEvent;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class KeystoneV2Test extends KeystoneContract {
    KeystoneV2Test() {
        super("v2");
    }

    @Test
    void anApiKeyIsExchangedForATokenOnceAndRevokedWithIt() {
        User user = keystone.reader("t1");
        readWithKey(user.id(), user.apiKey()).expect(200);
        readWithKey(user.id(), user.apiKey()).expect(200);
        assertThat(keystone.validationsOf(user)).isOne();
        readWithKey(user.id(), "wrong\"}").expect(401);

        keystone.revoke(user);
        pod.publish(TestEvent.token(user.token()));
        await().until(() -> readWithKey(user.id(), user.apiKey()).status() == 401);
    }

    @ParameterizedTest
    @ValueSource(strings = {"Basic !!!", "Basic bm9jb2xvbg==", "Basic Og==", "Digest abc"})
    void anAuthorizationThatCannotBeReadGets401(String header) {
        pod.send("GET", OWN_FEED, null, "Authorization", header).expect(401);
    }

    @ParameterizedTest
    @ValueSource(strings = {"..", ".", "../tenants", "a/endpoints", "a\\b"})
    void aTokenCannotNameAnotherPath(String token) {
        int before = keystone.validated.size();
        pod.get(OWN_FEED, "X-Auth-Token", token).expect(401);
        assertThat(keystone.validated).hasSize(before);
    }

    @Test
    void theTenantsOfItsRolesCountAndSoDoesKeystonesSpellingOfTheToken() {
        keystone.breakWith(request -> request.response().end("""
                {"access": {"token": {"id": "abc", "expires": "2999-01-01T00:00:00Z", "tenant": {"id": 17}},
                 "user": {"id": 5, "roles": [{"name": "observer"}, {"name": "storage", "tenantId": "hybrid:4"}]}}}"""));
        pod.get(FEED + "/17", "X-Auth-Token", "ABC").expect(200);
        pod.get(FEED + "/hybrid:4", "X-Auth-Token", "ABC").expect(200);
        pod.get(FEED + "/4", "X-Auth-Token", "ABC").expect(401);

        keystone.recover();
        pod.publish(TestEvent.token("abc"));
        await().until(() -> pod.get(FEED + "/17", "X-Auth-Token", "ABC").status() == 401);
    }

    @Test
    void aRoleOnOneTenantOpensThatTenantAloneAndAServiceRoleOpensAll() {
        String answer = """
        {"access": {"token": {"expires": "2999-01-01T00:00:00Z", "tenant": {"id": "a"}}, "user": {"id": "u",
         "roles": [{"name": "%s", "tenantId": "b"}, {"name": "storage", "tenantId": "c"}, {"name": "member"}]}}}""";
        keystone.breakWith(request -> request.response()
                .end(answer.formatted(request.path().replaceFirst(".*/as-", "").replace("%3A", ":"))));
        assertThat(Stream.of("a", "b", "c")
                        .map(tenant -> pod.get(FEED + "/" + tenant, "X-Auth-Token", "as-observer")
                                .status()))
                .containsExactly(401, 200, 401);
        pod.get(FEED, "X-Auth-Token", "as-cloudfeeds:service-observer").expect(200);
    }

    @Test
    void everyChallengeOffersBasicUnlessAScriptInABrowserAsks() {
        String basic = "Basic realm=\"feedgate\", charset=\"UTF-8\"";
        assertThat(challenges()).containsExactly("Bearer realm=\"feedgate\"", basic);
        assertThat(challenges("X-Auth-Token", "unknown")).contains(basic);
        assertThat(challenges(keystone.reader("t2").header())).contains(basic);
        assertThat(challenges("X-Requested-With", "fetch")).containsExactly("Bearer realm=\"feedgate\"");
    }

    private List<String> challenges(String... headers) {
        return pod.send("GET", OWN_FEED, null, headers)
                .expect(401)
                .response()
                .headers()
                .allValues("WWW-Authenticate");
    }
}
