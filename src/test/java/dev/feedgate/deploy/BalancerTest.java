package dev.feedgate.deploy;

import static dev.feedgate.support.Client.FEED;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.feedgate.support.Answer;
import dev.feedgate.support.StreamReader;
import dev.feedgate.support.TestEvent;
import dev.feedgate.support.TestPod;
import java.io.BufferedReader;
import java.io.ByteArrayInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class BalancerTest {
    private static TestPod pod;

    @TempDir
    Path folder;

    @BeforeAll
    static void start() {
        pod = TestPod.onNewDatabase()
                .with("http.trustedProxies", List.of("127.0.0.1"))
                .start();
    }

    @AfterAll
    static void stop() {
        pod.close();
    }

    /** Each entry is awaited before the next is published, so one that a buffer holds back never arrives. */
    @ParameterizedTest
    @CsvSource({"HAPROXY,false", "HAPROXY,true", "NGINX,false", "NGINX,true"})
    void aStreamDeliversEachEntryAsItIsPublished(Balancer.Kind kind, boolean compress) throws Exception {
        try (Balancer balancer = balancer(kind, compress);
                StreamReader stream = balancer.stream(FEED + "/t1", "Accept-Encoding", "gzip")) {
            assertThat(stream.response().statusCode()).isEqualTo(200);
            String encoding =
                    stream.response().headers().firstValue("Content-Encoding").orElse(null);
            // HAProxy obeys no-transform; nginx compresses, and flushes each frame.
            assertThat(encoding).isEqualTo(compress && kind == Balancer.Kind.NGINX ? "gzip" : null);
            Iterator<String> ids = lines(stream.response().body(), encoding)
                    .lines()
                    .filter(line -> line.startsWith("id: "))
                    .iterator();
            assertThat(next(ids)).as("the opening frame").matches("id: (last|urn:uuid:.*)");

            for (TestEvent event : TestEvent.users("t1", 3)) {
                balancer.publish(event);
                assertThat(next(ids)).isEqualTo("id: " + event.id());
            }
        }
    }

    @ParameterizedTest
    @CsvSource({"HAPROXY,false", "HAPROXY,true", "NGINX,false", "NGINX,true"})
    void aLongPollIsAnsweredWhenItsEntryIsPublished(Balancer.Kind kind, boolean compress) throws Exception {
        try (Balancer balancer = balancer(kind, compress)) {
            String marker = balancer.publish(TestEvent.user("t2")).get(0);
            awaitWaitingReaders(0);
            CompletableFuture<Answer> poll =
                    balancer.getAsync(FEED + "/t2?wait=60&marker=" + marker, "Accept-Encoding", "gzip");
            awaitWaitingReaders(1);

            String id = balancer.publish(TestEvent.user("t2")).get(0);

            Answer page = poll.get(20, TimeUnit.SECONDS).expect(200);
            assertThat(lines(new ByteArrayInputStream(page.response().body()), page.header("Content-Encoding"))
                            .readLine())
                    .contains(id, balancer.url(FEED + "/t2"));
        }
    }

    @ParameterizedTest
    @EnumSource
    void aFullBatchAndAFullPagePass(Balancer.Kind kind) throws Exception {
        try (Balancer balancer = balancer(kind, false)) {
            List<TestEvent> events = TestEvent.users(kind.name(), 1000);
            events.forEach(event -> event.withCategories("a".repeat(250), "b".repeat(250), "c".repeat(250)));
            assertThat(TestEvent.jsonBatch(events).length())
                    .as("over nginx's default limit")
                    .isGreaterThan(1 << 20);

            List<String> ids = balancer.publishBatch(events);

            assertThat(balancer.history(FEED + "/" + kind.name())).isEqualTo(ids);
        }
    }

    @ParameterizedTest
    @EnumSource
    void itsLogHasTheRequestIdAndNoQuery(Balancer.Kind kind) throws Exception {
        try (Balancer balancer = balancer(kind, false)) {
            String id = balancer.get(FEED + "?search=(cat=rid:revoked-secret)")
                    .expect(200)
                    .header("X-Request-Id");

            await().untilAsserted(() -> assertThat(balancer.log()).contains(id, FEED));
            assertThat(balancer.log()).doesNotContain("secret");
        }
    }

    @ParameterizedTest
    @EnumSource
    void withNoPodItAnswersAsAPodWithoutItsDatabaseWould(Balancer.Kind kind) throws Exception {
        Balancer.Backend absent = new Balancer.Backend(Tools.freePort(), Tools.freePort());
        try (Balancer balancer = Balancer.start(kind, false, List.of(absent), folder)) {
            for (Answer answer : List.of(balancer.get(FEED), balancer.post(TestEvent.user("t3")))) {
                assertThat(answer.error(503)).contains("no pod is ready");
                assertThat(answer.header("Retry-After")).isEqualTo("1");
            }
            Answer stream = await().until(
                            () -> balancer.get(FEED + "?client=eventsource", "Accept", "text/event-stream"),
                            answer -> answer.status() == 200);
            assertThat(stream.header("Content-Type")).isEqualTo("text/event-stream");
            assertThat(stream.text()).isEqualTo("retry: 1000\n: no pod is ready; try again\n\n");
        }
    }

    @ParameterizedTest
    @EnumSource
    void aLongSearchPassesAndAClientCannotNameTheScheme(Balancer.Kind kind) throws Exception {
        try (Balancer balancer = balancer(kind, false)) {
            List<String> ids = balancer.publish(TestEvent.user("t4"), TestEvent.user("t4"));
            String search = "(OR(cat=tid:t4)" + ("(cat=" + "a".repeat(200) + ")").repeat(45) + ")";

            Answer page = balancer.get(FEED + "/t4?limit=1&search=" + search, "X-Forwarded-Proto", "https");

            assertThat(page.ids()).containsExactly(ids.get(1));
            assertThat(page.links().get("next")).startsWith("http://");
        }
    }

    private Balancer balancer(Balancer.Kind kind, boolean compress) throws IOException {
        return Balancer.start(
                kind,
                compress,
                List.of(new Balancer.Backend(pod.port(), pod.gateway().adminPort())),
                folder);
    }

    /** Gives up before a heartbeat could push the line out. */
    private static String next(Iterator<String> lines) throws Exception {
        return CompletableFuture.supplyAsync(lines::next).get(9, TimeUnit.SECONDS);
    }

    private static void awaitWaitingReaders(int count) {
        await().atMost(Duration.ofSeconds(30)).until(() -> pod.metric("feedgate_waiting_readers") == count);
    }

    private static BufferedReader lines(InputStream body, String encoding) throws IOException {
        InputStream plain = encoding == null
                ? body
                : new FilterInputStream(new GZIPInputStream(body)) {
                    /** GZIPInputStream always claims to have more, which would make the reader wait for it. */
                    @Override
                    public int available() {
                        return 0;
                    }
                };
        return new BufferedReader(new InputStreamReader(plain, UTF_8));
    }
}
