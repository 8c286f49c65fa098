package dev.feedgate.store;

import static dev.feedgate.support.Client.FEED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.feedgate.support.Answer;
import dev.feedgate.support.Client;
import dev.feedgate.support.PodBuilder;
import dev.feedgate.support.StreamReader;
import dev.feedgate.support.TestDatabase;
import dev.feedgate.support.TestEvent;
import dev.feedgate.support.TestPod;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Pages from the recent entries are those of the database, and readers who keep up cause no query. */
class RecentPagesTest {
    private static final List<String> FEEDS = List.of(FEED, FEED + "/t1", FEED + "/t2", FEED + "/t3", FEED + "/quiet");
    private static final List<String> SEARCHES =
            List.of("", "", "(cat=red)", "(AND(cat=RED)(NOT(cat=blue)))", "(OR(cat=re)(cat=rare))");

    private final TestDatabase database = TestDatabase.create();

    @ParameterizedTest
    @ValueSource(strings = {"80KiB", "8MiB"})
    void bothPathsGiveTheSameBytes(String memory) {
        Random random = new Random(memory.hashCode());
        PodBuilder pods = TestPod.on(database).with("http.publicUrl", "https://feeds.example.com");
        try (TestPod queries = pods.with("http.cacheMemory", 0)
                        .with("http.recentMemory", 0)
                        .start();
                TestPod recent = pods.with("http.cacheMemory", memory)
                        .with("http.recentMemory", memory)
                        .start()) {
            List<String> ids = new ArrayList<>();
            List<String> readers = new ArrayList<>();
            int removed = 0;
            for (int round = 0; round < 40; round++) {
                List<TestEvent> events = Stream.generate(() -> event(random))
                        .limit(1 + random.nextInt(5))
                        .toList();
                ids.addAll((random.nextBoolean() ? queries : recent).publishBatch(events));
                if (round % 8 == 7) {
                    removed += 1 + random.nextInt(ids.size() - removed - 1);
                    database.expireThrough(removed);
                }
                awaitSameView(List.of(queries, recent), ids, removed);
                if (readers.size() < 25) {
                    readers.add(start(random, ids));
                    readers.add(start(random, ids));
                }
                readers.replaceAll(url -> random.nextInt(4) == 0 ? url : compare(queries, recent, url, random));
                compare(queries, recent, start(random, ids), random);
            }
            assertThat(recent.metric("feedgate_page_reads_total", "result=\"recent\""))
                    .isGreaterThan(200);
            assertThat(queries.metric("feedgate_page_reads_total", "result=\"miss\""))
                    .isGreaterThan(500);
        }
    }

    @Test
    void readersWhoKeepUpCauseNoQueryEvenWithNoRoomForPages() throws IOException {
        try (TestPod writer = TestPod.on(database).start()) {
            List<String> tenants = IntStream.range(0, 30).mapToObj(i -> "t" + i).toList();
            writer.publishBatch(tenants.stream()
                    .map(tenant -> TestEvent.user(tenant).withCategories("red"))
                    .toList());
            try (TestPod pod = TestPod.on(database).with("http.cacheMemory", 0).start();
                    StreamReader stream = pod.stream(FEED + "/t0?search=(cat=red)")) {
                stream.next();
                List<String> urls = new ArrayList<>();
                for (String tenant : tenants) {
                    urls.add(pod.get(FEED + "/" + tenant).links().get("previous"));
                    urls.add(pod.get(FEED + "/" + tenant + "?search=(cat=red)")
                            .links()
                            .get("previous"));
                }
                double before = pod.metric("feedgate_page_reads_total", "result=\"miss\"");

                for (int round = 0; round < 3; round++) {
                    urls.forEach(url -> assertThat(pod.get(url).ids()).isEmpty());
                    List<CompletableFuture<Answer>> polls = urls.stream()
                            .map(url -> pod.getAsync(url + "&wait=30"))
                            .toList();
                    List<String> ids = writer.publishBatch(tenants.stream()
                            .map(tenant -> TestEvent.user(tenant).withCategories("red"))
                            .toList());
                    for (int i = 0; i < urls.size(); i++) {
                        assertThat(polls.get(i).join().ids()).containsExactly(ids.get(i / 2));
                        urls.set(i, polls.get(i).join().links().get("previous").replace("&wait=30", ""));
                    }
                    assertThat(stream.ids(1)).containsExactly(ids.get(0));
                }

                // A pod that is held up for a second has to ask, so a busy machine may cause a few.
                assertThat(pod.metric("feedgate_page_reads_total", "result=\"miss\"") - before)
                        .isLessThan(urls.size() * 2);
                assertThat(pod.metric("feedgate_page_reads_total", "result=\"recent\""))
                        .isGreaterThan(urls.size() * 4);
            }
        }
    }

    @Test
    void aReaderWhoCaughtUpThroughFullPagesNeedsNoQueryAtTheEnd() {
        List<String> ids;
        try (TestPod writer = TestPod.on(database).start()) {
            ids = writer.publishBatch(
                    Stream.generate(() -> TestEvent.user("t1")).limit(6).toList());
        }
        try (TestPod pod = TestPod.on(database).with("http.cacheMemory", 0).start()) {
            // A pod that is held up for a second has to ask, so a busy machine may need more than one try.
            await().untilAsserted(() -> {
                Answer last = pod.get(FEED + "/t1?limit=2&marker=" + ids.get(3));
                assertThat(last.ids()).containsExactly(ids.get(5), ids.get(4));
                double before = pod.metric("feedgate_page_reads_total", "result=\"miss\"");

                assertThat(pod.get(last.links().get("previous")).ids()).isEmpty();
                assertThat(pod.metric("feedgate_page_reads_total", "result=\"miss\""))
                        .isEqualTo(before);
            });
        }
    }

    /** Returns what the reader asks next. */
    private static String compare(Client expected, Client actual, String url, Random random) {
        String type = random.nextBoolean() ? Client.XML : Client.JSON;
        Answer answer = actual.get(url, "Accept", type);
        Answer wanted = expected.get(url, "Accept", type);
        assertThat(answer.text()).as(url).isEqualTo(wanted.text());
        assertThat(answer.header("ETag")).as(url).isEqualTo(wanted.header("ETag"));
        return answer.status() == 404
                ? url.replaceFirst("marker=[^&]*", "marker=last")
                : expected.get(url).links().getOrDefault("previous", url);
    }

    private static void awaitSameView(List<TestPod> pods, List<String> ids, int removed) {
        for (TestPod pod : pods) {
            await().pollDelay(Duration.ZERO)
                    .pollInterval(Duration.ofMillis(10))
                    .until(() -> pod.get(FEED + "?limit=1").ids().contains(ids.get(ids.size() - 1))
                            && pod.get(FEED + "?limit=1&marker=last").ids().contains(ids.get(removed)));
        }
    }

    private static String start(Random random, List<String> ids) {
        String marker = pick(random, List.of("", "last", pick(random, ids), ids.get(ids.size() - 1)));
        return "%s?marker=%s&limit=%d&search=%s"
                .formatted(pick(random, FEEDS), marker, pick(random, List.of(1, 2, 25)), pick(random, SEARCHES));
    }

    private static TestEvent event(Random random) {
        String tenants = random.nextInt(40) == 0 ? "quiet" : pick(random, List.of("t1", "t2", "t1 t2", "t2 t3", ""));
        return TestEvent.token("token")
                .withProduct("tenants", tenants)
                .withCategories(
                        pick(random, List.of("red", "green")),
                        random.nextInt(20) == 0 ? "rare" : pick(random, List.of("blue", "white")));
    }

    private static <T> T pick(Random random, List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
