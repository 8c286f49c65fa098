package dev.feedgate.faults;

import static dev.feedgate.support.Client.FEED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.feedgate.support.Answer;
import dev.feedgate.support.Client;
import dev.feedgate.support.PodBuilder;
import dev.feedgate.support.RawConnection;
import dev.feedgate.support.TestDatabase;
import dev.feedgate.support.TestEvent;
import dev.feedgate.support.TestPod;
import java.io.IOException;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Every queue has a bound, and every wait an end. */
class OverloadTest {
    private static final String POST = "POST " + FEED + " HTTP/1.1\r\nHost: localhost\r\nX-Auth-Token: "
            + PodBuilder.PUBLISHER + "\r\nContent-Type: application/xml\r\n";

    private final TestDatabase database = TestDatabase.create();

    @Test
    void writesBeyondTheQueueAreShedAndStoreNothing() throws SQLException {
        try (TestPod pod = TestPod.on(database)
                .with("database.maxQueuedWrites", 3)
                .with("database.timeout", "30s")
                .start()) {
            List<CompletableFuture<Answer>> accepted = new ArrayList<>();
            try (HeldLog held = new HeldLog(database)) {
                accepted.add(pod.postAsync(TestEvent.user("t1")));
                held.awaitWriter();
                TestEvent.users("t1", 3).forEach(event -> accepted.add(pod.postAsync(event)));
                await().until(() -> pod.metric("feedgate_queued_entries") == 3);

                assertThat(pod.post(TestEvent.user("t1")).expect(503).header("Retry-After"))
                        .isEqualTo("1");
                pod.admin("/readyz").expect(200);
                pod.get(FEED).expect(200);
            }
            accepted.forEach(answer -> answer.join().expect(201));
            assertThat(pod.history(FEED)).hasSize(4);
            assertThat(pod.metric("feedgate_shed_total", "queue=\"writes\"")).isEqualTo(1);
        }
    }

    @Test
    void readsBeyondTheQueueAreShed() throws SQLException {
        try (TestPod pod = TestPod.on(database)
                .with("database.maxQueuedReads", 4)
                .with("database.readConnections", 1)
                .with("database.timeout", "30s")
                .start()) {
            List<CompletableFuture<Answer>> answers;
            try (HeldLog held = new HeldLog(database, "LOCK tenant_entry")) {
                answers = IntStream.range(0, 40)
                        .mapToObj(tenant -> pod.getAsync(FEED + "/t" + tenant + "?startingAt=2020-01-01T00:00:00Z"))
                        .toList();
                held.awaitWriter();
                // One connection takes 16 statements.
                await().until(() -> pod.metric("feedgate_shed_total", "queue=\"reads\"") == 20);
                pod.admin("/readyz").expect(200);
            }
            assertThat(answers.stream()
                            .collect(Collectors.groupingBy(
                                    answer -> answer.join().status(), Collectors.counting())))
                    .isEqualTo(Map.of(200, 20L, 503, 20L));
        }
    }

    @Test
    @SuppressWarnings("try") // The lock is only held.
    void aWriteThatCannotGetTheLockGets503() throws SQLException {
        try (TestPod pod = TestPod.on(database).with("database.timeout", "1s").start()) {
            try (HeldLog held = new HeldLog(database)) {
                pod.post(TestEvent.user("t1")).error(503);
            }
            await().until(() -> pod.post(TestEvent.user("t1")).status() == 201);
        }
    }

    @Test
    void uploadsAreBoundedInMemoryAndInTime() throws IOException {
        try (TestPod pod = TestPod.on(database)
                        .with("http.uploadMemory", "10KiB")
                        .with("http.bodyTimeout", "4s")
                        .start();
                RawConnection slow = new RawConnection(pod.port())
                        .send(POST + "Expect: 100-continue\r\nContent-Length: 10000\r\n\r\n")) {
            assertThat(slow.readHead()).startsWith("HTTP/1.1 100");
            pod.post(TestEvent.user("t1")).error(503);
            assertThat(slow.readHead()).startsWith("HTTP/1.1 408");
            await().until(() -> pod.post(TestEvent.user("t1")).status() == 201);
        }
    }

    @Test
    void anUploadThatIsAbandonedGivesItsMemoryBack() throws IOException {
        try (TestPod pod =
                TestPod.on(database).with("http.uploadMemory", "10KiB").start()) {
            try (RawConnection gone = new RawConnection(pod.port())
                    .send(POST + "Expect: 100-continue\r\nContent-Length: 10000\r\n\r\n")) {
                assertThat(gone.readHead()).startsWith("HTTP/1.1 100");
            }
            await().until(() -> pod.post(TestEvent.user("t1")).status() == 201);
        }
    }

    @Test
    void connectionsThatAreIdleOrSlowWithTheirHeadersAreClosed() throws IOException {
        try (TestPod pod = TestPod.on(database).with("http.idleTimeout", "2s").start();
                RawConnection silent = new RawConnection(pod.port());
                RawConnection used = new RawConnection(pod.port()).get(FEED, Client.XML);
                RawConnection trickling = new RawConnection(pod.port()).send("GET / HTTP/1.1\r\nX-Slow: ")) {
            await().atMost(Duration.ofSeconds(20))
                    .untilAsserted(
                            () -> assertThatThrownBy(() -> trickling.send("x")).isInstanceOf(IOException.class));
            assertThat(silent.readToEnd()).isEmpty();
            assertThat(used.readToEnd()).startsWith("HTTP/1.1 200");
        }
    }

    @Test
    void oversizedAndMalformedRequestsGetAnErrorDocument() throws IOException {
        try (TestPod pod = TestPod.on(database)
                        .with("http.maxUrlSize", "1KiB")
                        .with("http.maxHeaderSize", "2KiB")
                        .start();
                RawConnection malformed = new RawConnection(pod.port()).send("GET /a b c HTTP/1.1\r\n\r\n")) {
            assertThat(pod.get(FEED + "?x=" + "y".repeat(1100)).error(414)).contains("1024");
            assertThat(pod.get(FEED, "X-Large", "y".repeat(2100)).error(431)).contains("2048");
            assertThat(malformed.readToEnd()).contains(" 400 ", "<code>400</code>");
        }
    }

    @Test
    void connectionsBeyondTheCapGet503() throws IOException {
        try (TestPod pod = TestPod.on(database).with("http.maxConnections", 1).start()) {
            try (RawConnection first = new RawConnection(pod.port()).get(FEED, Client.XML);
                    RawConnection second = new RawConnection(pod.port())) {
                assertThat(first.readHead()).startsWith("HTTP/1.1 200");
                assertThat(second.get(FEED, Client.XML).readToEnd())
                        .startsWith("HTTP/1.1 503")
                        .containsIgnoringCase("Retry-After: 1");
            }
            await().until(() -> pod.get(FEED).status() == 200);
        }
    }

    @Test
    void pipelinedRequestsAreAnsweredOnlyAsFastAsTheyAreRead() throws IOException {
        try (TestPod pod = TestPod.on(database).start();
                RawConnection client = new RawConnection(pod.port())) {
            pod.publishBatch(TestEvent.users("t1", 25));
            for (int i = 0; i < 100; i++) {
                client.get(FEED, Client.XML);
            }
            await().during(Duration.ofMillis(500))
                    .until(
                            () -> pod.metric("feedgate_http_requests_seconds_count", "route=\"feed\""),
                            answered -> answered > 0 && answered < 50);
            for (int i = 0; i < 100; i++) {
                assertThat(client.readThrough("</feed>\n")).startsWith("HTTP/1.1 200");
            }
        }
    }
}
