package dev.feedgate.limit;

import static dev.feedgate.support.Client.FEED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.feedgate.support.Answer;
import dev.feedgate.support.Client;
import dev.feedgate.support.PodBuilder;
import dev.feedgate.support.StreamReader;
import dev.feedgate.support.TestDatabase;
import dev.feedgate.support.TestEvent;
import dev.feedgate.support.TestPod;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** What each request costs, and the headers that say so. The buckets here take 1000 s to earn a token. */
class CostsTest {
    private static final TestDatabase DATABASE = TestDatabase.create();

    @AutoClose
    private static final TestPod POD = limited(TestPod.on(DATABASE))
            .withToken(publisher("single", "single"))
            .withToken(publisher("batches", "batches"))
            .withToken(publisher("rotating", "old"))
            .withToken(publisher("rotating", "new"))
            .withToken(Map.of(
                    "name",
                    "own",
                    "token",
                    "own",
                    "roles",
                    List.of("cloudfeeds:service-admin"),
                    "limits",
                    Map.of("serviceRead", slowly(2))))
            .start();

    @Test
    void everyAuthorisedReadCostsOneHoweverItEnds() throws IOException {
        String feed = FEED + "/t1";
        String[] token = as(PodBuilder.tokenOf("t1"));
        Answer first = assertLeft(9, POD.get(feed, token).expect(200));
        assertThat(first.header("RateLimit-Reset")).isEqualTo("1000");
        assertLeft(
                8,
                POD.get(feed, token[0], token[1], "If-None-Match", first.header("ETag"))
                        .expect(304));
        assertLeft(7, POD.get(feed + "?limit=0", token).expect(400));
        assertLeft(6, POD.get(feed + "/entries/" + UUID.randomUUID(), token).expect(404));
        assertLeft(5, POD.send("HEAD", feed, null, token).expect(200));
        assertLeft(4, POD.get("/t1", token).expect(200));
        assertThat(POD.get(FEED + "/t2", token).expect(401).header("RateLimit-Remaining"))
                .isNull();
        try (StreamReader stream = POD.stream(feed, token)) {
            assertThat(stream.response().headers().firstValue("RateLimit-Remaining"))
                    .hasValue("3");
            CompletableFuture<Answer> poll = POD.getAsync(feed + "?wait=60&search=(cat=wanted)", token);
            await().until(() -> POD.metric("feedgate_waiting_readers") == 2);
            assertThat(POD.publish(TestEvent.user("t1"), TestEvent.user("t1").withCategories("wanted")))
                    .isEqualTo(stream.ids(2));
            assertLeft(2, poll.join().expect(200));
        }
        assertLeft(1, POD.get(feed, token).expect(200));
    }

    @Test
    void a429SaysWhenToTryAgainCostsNothingAndTouchesNobodyElse() {
        String[] token = as(PodBuilder.tokenOf("t3"));
        IntStream.range(0, 10).forEach(i -> POD.get(FEED + "/t3", token).expect(200));
        for (int i = 0; i < 5; i++) {
            Answer refused = assertLeft(0, POD.get(FEED + "/t3?limit=0", token));
            assertThat(refused.error(429)).contains("tenantRead");
            assertThat(Integer.parseInt(refused.header("Retry-After"))).isBetween(900, 1000);
            assertThat(Integer.parseInt(refused.header("RateLimit-Reset"))).isBetween(9900, 10_000);
        }
        assertLeft(9, POD.get(FEED + "/t4", as(PodBuilder.tokenOf("t4"))).expect(200));
    }

    @Test
    void the429OfTheCapOnWaitingReadersCostsNothingEither() throws IOException {
        String feed = FEED + "/t5";
        String[] token = as(PodBuilder.tokenOf("t5"));
        try (TestPod pod = limited(TestPod.on(DATABASE))
                        .with("waiting.maxPerPrincipal", 1)
                        .start();
                StreamReader seated = pod.stream(feed, token)) {
            seated.next();
            assertLeft(9, pod.get(feed + "?wait=60", token).expect(429));
            for (int i = 0; i < 20; i++) {
                assertLeft(
                        9,
                        pod.get(feed, token[0], token[1], "Accept", "text/event-stream")
                                .expect(429));
            }
        }
    }

    @Test
    void aPublishCostsOneWhetherStoredOrRefusedAndNothingOfTheReads() {
        String entry = TestEvent.user("t9").json();
        assertLeft(9, POD.post(Client.JSON, entry, as("single")).expect(201));
        assertLeft(8, POD.post(Client.JSON, entry, as("single")).expect(409));
        assertLeft(7, POD.post(Client.JSON, "{", as("single")).expect(400));
        assertLeft(6, POD.post("text/plain", entry, as("single")).expect(415));
        assertLeft(9, POD.get(FEED, as("single")).expect(200));
    }

    @Test
    void aBatchCostsItsEntriesAndIsTakenWholeOrNotAtAll() {
        Answer tooLarge = assertLeft(10, postBatch(POD, "batches", "t10", 11));
        assertThat(tooLarge.error(413)).contains("11 entries", "burst is 10");
        assertThat(tooLarge.header("Retry-After")).isNull();
        assertLeft(3, postBatch(POD, "batches", "t10", 7).expect(200));
        Answer refused = assertLeft(3, postBatch(POD, "batches", "t10", 5).expect(429));
        assertThat(Integer.parseInt(refused.header("Retry-After"))).isBetween(1900, 2000);
        assertLeft(0, postBatch(POD, "batches", "t10", 3).expect(200));
        assertThat(POD.history(FEED + "/t10")).hasSize(10);
    }

    @Test
    void aTokensOwnLimitReplacesTheGeneralOneOfThatKind() {
        assertThat(POD.get(FEED, as("own")).expect(200).header("RateLimit-Limit"))
                .isEqualTo("2");
        POD.get(FEED + "/t1", as("own")).expect(200);
        POD.get(FEED, as("own")).expect(429);
        assertLeft(9, postBatch(POD, "own", "t11", 1).expect(200));
    }

    @Test
    void tokensThatShareANameShareTheirBucketsAndSoTheirLimits() {
        assertLeft(9, POD.get(FEED, as("old")));
        assertLeft(8, POD.get(FEED, as("new")));
        PodBuilder conflicting = TestPod.on(DATABASE)
                .withToken(Map.of("name", "t1", "token", "other", "limits", Map.of("tenantRead", slowly(1))));
        assertThatThrownBy(conflicting::launch).hasMessageContaining("gives 't1' different limits");
    }

    @Test
    void shadowModeCountsWhatItWouldRefuseAndRefusesNothing() {
        try (TestPod pod = limited(TestPod.on(DATABASE))
                .withToken(publisher("watched", "watched"))
                .with("limits.shadow", true)
                .start()) {
            IntStream.range(0, 12).forEach(i -> pod.get(FEED, as("watched")).expect(200));
            assertLeft(0, pod.get(FEED, as("watched")).expect(200));
            postBatch(pod, "watched", "t12", 11).expect(200);
            assertThat(pod.metric("feedgate_rate_limited_total", "mode=\"shadow\"", "work=\"serviceRead\""))
                    .isEqualTo(3);
            assertThat(pod.metric("feedgate_rate_limited_total", "work=\"publish\""))
                    .isEqualTo(1);
        }
    }

    private static PodBuilder limited(PodBuilder pod) {
        return pod.with("limits.tenantRead", slowly(10))
                .with("limits.serviceRead", slowly(10))
                .with("limits.publish", slowly(10));
    }

    private static Map<String, Object> slowly(int burst) {
        return Map.of("perSecond", 0.001, "burst", burst);
    }

    private static Map<String, Object> publisher(String name, String token) {
        return Map.of("name", name, "token", token, "roles", List.of("cloudfeeds:service-admin"));
    }

    private static String[] as(String token) {
        return new String[] {"X-Auth-Token", token};
    }

    private static Answer postBatch(TestPod pod, String token, String tenant, int size) {
        return pod.post(Client.JSON, TestEvent.jsonBatch(TestEvent.users(tenant, size)), as(token));
    }

    private static Answer assertLeft(int remaining, Answer answer) {
        assertThat(answer.header("RateLimit-Limit")).isEqualTo("10");
        assertThat(answer.header("RateLimit-Remaining")).isEqualTo(String.valueOf(remaining));
        assertThat(answer.header("RateLimit-Reset")).containsOnlyDigits();
        return answer;
    }
}
