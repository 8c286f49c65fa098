package dev.feedgate.live;

import static dev.feedgate.live.WaitingTest.awaitWaiting;
import static dev.feedgate.support.Client.FEED;
import static org.assertj.core.api.Assertions.assertThat;

import dev.feedgate.support.Client;
import dev.feedgate.support.RawConnection;
import dev.feedgate.support.StreamReader;
import dev.feedgate.support.TestDatabase;
import dev.feedgate.support.TestEvent;
import dev.feedgate.support.TestIssuer;
import dev.feedgate.support.TestPod;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** So many readers that serving them takes many slices, while entries keep arriving. */
class CrowdTest {
    private static final int STREAMS = 200;
    private static final int POLLS = 40;

    /** Most readers follow the whole feed. */
    private static final List<String> VIEWS =
            List.of(FEED + "?", FEED + "?", FEED + "/t1?", FEED + "?search=(cat=red)&");

    private final TestDatabase database = TestDatabase.create();
    private final List<StreamReader> streams = new ArrayList<>();

    @AfterEach
    void closeStreams() throws IOException {
        for (StreamReader stream : streams) {
            stream.close();
        }
    }

    /** Without memory for recent entries every page comes from the database, and a round's readers wait for one query. */
    @ParameterizedTest
    @ValueSource(strings = {"8MiB", "0"})
    void everyReaderGetsEveryEntryOnceAndInOrder(String recentMemory) throws IOException {
        try (TestPod other = TestPod.on(database).start();
                TestPod pod = TestPod.on(database)
                        .with("http.recentMemory", recentMemory)
                        .start();
                RawConnection stalled = new RawConnection(pod.port())) {
            stalled.get(FEED + "?marker=last", "text/event-stream");
            openStreams(pod, STREAMS / 2);
            TestEvent last = TestEvent.user("t1").withCategories("red");
            List<CompletableFuture<List<String>>> polls = IntStream.range(0, POLLS)
                    .mapToObj(i -> poll(pod, view(i) + "marker=last&wait=60", last.id(), new ArrayList<>()))
                    .toList();
            awaitWaiting(pod, 1 + STREAMS / 2 + POLLS);

            CompletableFuture<Void> elsewhere = CompletableFuture.runAsync(() -> publishSingly(other, 30));
            publishSingly(pod, 15);
            // These streams catch up while the others are live, and the batch is more than a page for both.
            openStreams(pod, STREAMS / 2);
            pod.publishBatch(TestEvent.users("t1", 120));
            publishSingly(pod, 15);
            elsewhere.join();
            pod.publish(last);

            Map<String, List<String>> expected =
                    VIEWS.stream().distinct().collect(Collectors.toMap(view -> view, view -> stored(pod, view)));
            assertThat(expected.get(view(0))).hasSize(181);
            for (int i = 0; i < STREAMS; i++) {
                List<String> ids = expected.get(view(i));
                assertThat(idsThrough(streams.get(i), last.id())).as(view(i)).isEqualTo(ids);
            }
            for (int i = 0; i < POLLS; i++) {
                assertThat(polls.get(i).orTimeout(60, TimeUnit.SECONDS).join())
                        .as(view(i))
                        .isEqualTo(expected.get(view(i)));
            }
        }
    }

    @Test
    void aRevokedReaderInACrowdGetsNothingFromAfterItsRevocation() throws IOException {
        try (TestIssuer issuer = new TestIssuer();
                TestPod pod = issuer.trustedBy(TestPod.on(database)).start()) {
            JsonObject claims = issuer.claims();
            String revoked = TestIssuer.sign(claims);
            for (int i = 0; i < STREAMS; i++) {
                String target = FEED + "/t1?marker=last";
                streams.add(i % 10 == 9 ? pod.stream(target, "X-Auth-Token", revoked) : pod.stream(target));
            }

            List<String> before = pod.publishBatch(TestEvent.users("t1", 5));
            pod.publish(TestEvent.revocation("SESSION", claims.getString("sid"), Instant.now()));
            String after = pod.publish(TestEvent.user("t1")).get(0);

            for (int i = 0; i < STREAMS; i++) {
                List<String> got = idsThrough(streams.get(i), after);
                if (i % 10 == 9) {
                    assertThat(got).isSubsetOf(before);
                } else {
                    assertThat(got).startsWith(before.toArray(String[]::new)).endsWith(after);
                }
            }
            awaitWaiting(pod, STREAMS - STREAMS / 10);
        }
    }

    private static String view(int reader) {
        return VIEWS.get(reader % VIEWS.size());
    }

    private void openStreams(Client pod, int count) {
        for (int i = 0; i < count; i++) {
            streams.add(pod.stream(view(streams.size()) + "marker=last"));
        }
    }

    private static void publishSingly(Client pod, int count) {
        for (int i = 0; i < count; i++) {
            pod.publish(TestEvent.user("t" + i % 2).withCategories(i % 3 == 0 ? "red" : "blue"));
        }
    }

    /** Reads up to an entry, or to the end of the stream. */
    private static List<String> idsThrough(StreamReader stream, String lastId) throws IOException {
        List<String> ids = new ArrayList<>();
        for (StreamReader.Frame frame = stream.next(); frame != null; frame = stream.next()) {
            ids.add(frame.id());
            if (frame.id().equals(lastId)) {
                break;
            }
        }
        return ids;
    }

    private static CompletableFuture<List<String>> poll(Client pod, String url, String lastId, List<String> got) {
        return pod.getAsync(url).thenCompose(page -> {
            got.addAll(oldestFirst(page.ids()));
            return got.contains(lastId)
                    ? CompletableFuture.completedFuture(got)
                    : poll(pod, page.links().getOrDefault("previous", url), lastId, got);
        });
    }

    private static List<String> stored(Client pod, String view) {
        return oldestFirst(pod.get(view + "limit=1000").ids());
    }

    private static List<String> oldestFirst(List<String> page) {
        List<String> ids = new ArrayList<>(page);
        Collections.reverse(ids);
        return ids;
    }
}
