package dev.feedgate.protocol;

import static dev.feedgate.support.Client.FEED;
import static dev.feedgate.support.PodBuilder.tokenOf;
import static org.assertj.core.api.Assertions.assertThat;

import dev.feedgate.feed.Text;
import dev.feedgate.support.Answer;
import dev.feedgate.support.Client;
import dev.feedgate.support.PodBuilder;
import dev.feedgate.support.TestEvent;
import dev.feedgate.support.TestPod;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class IsolationTest {
    @AutoClose
    private static final TestPod pod = TestPod.onNewDatabase()
            .withToken(Map.of(
                    "name",
                    "roleless",
                    "token",
                    "roleless",
                    "roles",
                    List.of("compute:default"),
                    "tenants",
                    List.of("t1")))
            .withToken(Map.of(
                    "name",
                    "two",
                    "sha256",
                    Text.sha256("two"),
                    "roles",
                    List.of("identity:user-admin"),
                    "tenants",
                    List.of("t1", "t2")))
            .start();

    private static final List<String> ids =
            pod.publish(TestEvent.user("t1"), TestEvent.user("t2").withCategories("red"));

    @ParameterizedTest
    @ValueSource(strings = {"", "wrong", "roleless", "t2-secret", "T1-SECRET"})
    void everyDenialIs401BeforeAnythingElseIsLookedAt(String token) {
        String tag = pod.get(FEED + "/t1").header("ETag");
        for (String target : List.of(
                FEED + "/t1",
                FEED + "/t1?limit=0",
                FEED + "/t1/entries/" + ids.get(0),
                FEED + "/t1/entries/x",
                "/t1")) {
            Answer answer = pod.get(target, "X-Auth-Token", token, "If-None-Match", tag);
            assertThat(answer.error(401)).contains("token");
            assertThat(answer.header("WWW-Authenticate")).isNotBlank();
            pod.get(target, "X-Auth-Token", token, "Accept", "image/png").error(401);
        }
    }

    @Test
    void aTenantReaderReadsOnlyTheirOwnTenants() {
        for (String target :
                List.of(FEED, "/", Served.entryOf(ids.get(0)), FEED + "/T1", FEED + "/t1%2F..%2Ft2", FEED + "/t1%20")) {
            as("t1", target).error(401);
        }
        as("t1", FEED + "/t1/../t2").error(404);
        assertThat(pod.get(FEED + "/t2", "X-Auth-Token", "two").ids()).containsExactly(ids.get(1));
        pod.get(FEED + "/t3", "X-Auth-Token", "two").error(401);
    }

    @Test
    void theTokenComesInAHeaderAndNeverInTheUrl() {
        pod.send("GET", FEED + "/t1", null, "Authorization", "bearer " + tokenOf("t1"))
                .expect(200);
        pod.send("GET", FEED + "/t1?X-Auth-Token=" + tokenOf("t1") + "&access_token=" + tokenOf("t1"), null)
                .error(401);
    }

    @Test
    void onlyAPublisherPublishes() {
        for (String token : List.of(PodBuilder.SERVICE, tokenOf("t9"), "")) {
            pod.post(Client.XML, TestEvent.user("t9").xml(), "X-Auth-Token", token)
                    .error(401);
            pod.post("text/plain", "nonsense", "X-Auth-Token", token).error(401);
        }
        assertThat(pod.history(FEED + "/t9")).isEmpty();
    }

    @Test
    void anotherTenantsEntryLooksLikeOneThatDoesNotExistEvenWhenItIsCached() {
        String unknown = "urn:uuid:" + UUID.randomUUID();
        for (String form : List.of("/entries/", "?marker=", "?direction=backward&limit=1&marker=")) {
            pod.get(FEED + form + ids.get(1)).expect(200);
            as("t2", FEED + "/t2" + form + ids.get(1)).expect(200);

            assertThat(as("t1", FEED + "/t1" + form + ids.get(1)).error(404).replace(ids.get(1), unknown))
                    .isEqualTo(as("t1", FEED + "/t1" + form + unknown).error(404));
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "(OR(cat=tid:t1)(cat=tid:t2))",
                "(NOT(cat=none))",
                "(OR(cat=red)(NOT(cat=red)))",
                "+tid:t1+red",
                "+tid:t1+' | 'red"
            })
    void aSearchNeverWidensAFeed(String search) {
        pod.get(FEED + "?search=" + Served.encoded(search)).expect(200);
        assertThat(as("t1", FEED + "/t1?search=" + Served.encoded(search)).ids())
                .containsExactly(ids.get(0));
    }

    @Test
    void anEntryShowsToItsTenantItsTidCategoriesAndItsListedTenants() {
        List<String> shown = pod.publish(
                TestEvent.token("a").with("tenantId", "t4").withProduct("tenants", "t5 t4 t5"),
                TestEvent.token("b").withCategories("TID:t5", "tid:t6"),
                TestEvent.token("c"));

        assertThat(pod.history(FEED + "/t4")).containsExactly(shown.get(0));
        assertThat(pod.history(FEED + "/t5")).containsExactly(shown.get(0), shown.get(1));
        assertThat(pod.history(FEED + "/t6")).containsExactly(shown.get(1));
        assertThat(pod.history(FEED)).containsAll(shown);
    }

    @Test
    void aPrivateEntryShowsInNoTenantsFeedWhoeverAsks() {
        String id = pod.publish(TestEvent.user("t7").withCategories(" CloudFeeds:Private "))
                .get(0);

        assertThat(pod.history(FEED + "/t7")).isEmpty();
        assertThat(pod.get(FEED + "/t7?search=(cat=cloudfeeds:private)").ids()).isEmpty();
        pod.get(FEED + "/t7/entries/" + id).error(404);
        pod.get(FEED + "/t7?marker=" + id).error(404);
        assertThat(pod.history(FEED)).contains(id);
    }

    private static Answer as(String tenant, String target) {
        return pod.get(target, "X-Auth-Token", tokenOf(tenant));
    }
}
