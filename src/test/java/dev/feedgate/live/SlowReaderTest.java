package dev.feedgate.live;

import static dev.feedgate.support.Client.FEED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.feedgate.support.Answer;
import dev.feedgate.support.Client;
import dev.feedgate.support.PodBuilder;
import dev.feedgate.support.RawConnection;
import dev.feedgate.support.StreamReader;
import dev.feedgate.support.TestDatabase;
import dev.feedgate.support.TestEvent;
import dev.feedgate.support.TestPod;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.Http2Settings;
import io.vertx.core.http.HttpClient;
import io.vertx.core.http.HttpClientOptions;
import io.vertx.core.http.HttpClientResponse;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpVersion;
import io.vertx.core.http.StreamResetException;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** A reader that does not keep up is fed at its own pace, costs the others nothing, and is dropped only when it stops. */
class SlowReaderTest {
    private static final TestDatabase DATABASE = TestDatabase.create();
    private static List<String> backlog;

    /** Several times what the sockets between gateway and reader can hold. */
    @BeforeAll
    static void publishABacklog() {
        try (TestPod pod = TestPod.on(DATABASE).start()) {
            String roles = "role-with-a-long-name ".repeat(250);
            backlog =
                    pod.publishBatch(Stream.generate(() -> TestEvent.user("t1").withProduct("roles", roles))
                            .limit(600)
                            .toList());
        }
    }

    @Test
    void aStalledStreamHoldsNobodyUpAndLosesNothing() throws IOException {
        try (TestPod pod = TestPod.on(DATABASE).with("http.sendMemory", "1KiB").start();
                RawConnection stalled =
                        new RawConnection(pod.port()).get(FEED + "/t1?marker=last", "text/event-stream")) {
            assertThat(stalled.readHead()).startsWith("HTTP/1.1 200");
            try (StreamReader quick = pod.stream(FEED + "/t1?marker=last")) {
                assertThat(quick.ids(backlog.size())).isEqualTo(backlog);
            }
            String all = stalled.readThrough("id: " + backlog.get(backlog.size() - 1));
            assertThat(Pattern.compile("(?m)^id: (.*)").matcher(all).results().map(match -> match.group(1)))
                    .isEqualTo(backlog);
        }
    }

    @Test
    void aReaderThatTakesNothingIsDropped() throws IOException {
        try (TestPod pod =
                        TestPod.on(DATABASE).with("http.sendTimeout", "500ms").start();
                RawConnection stream =
                        new RawConnection(pod.port()).get(FEED + "/t1?marker=last", "text/event-stream");
                RawConnection page = new RawConnection(pod.port()).get(FEED + "/t1?limit=1000", Client.XML)) {
            assertThat(stream.readHead()).startsWith("HTTP/1.1 200");
            assertThat(page.readHead()).startsWith("HTTP/1.1 200");

            await().atMost(Duration.ofSeconds(20)).until(() -> pod.metric("feedgate_http_connections") == 0);
            assertThat(pod.metric("feedgate_waiting_readers")).isZero();
            assertThat(page.readToEnd()).doesNotContain("</feed>");
        }
    }

    @Test
    void anHttp2ReaderThatGrantsNoRoomIsDropped() {
        Vertx vertx = Vertx.vertx();
        try (TestPod pod =
                TestPod.on(DATABASE).with("http.sendTimeout", "500ms").start()) {
            HttpClient client = vertx.createHttpClient(new HttpClientOptions()
                    .setProtocolVersion(HttpVersion.HTTP_2)
                    .setHttp2ClearTextUpgrade(false)
                    .setInitialSettings(new Http2Settings().setInitialWindowSize(0)));
            Future<Buffer> body = client.request(HttpMethod.GET, pod.port(), "127.0.0.1", FEED + "/t1?limit=5")
                    .compose(request -> request.putHeader("X-Auth-Token", PodBuilder.SERVICE)
                            .send()
                            .compose(HttpClientResponse::body));

            await().atMost(Duration.ofSeconds(20)).until(body::isComplete);
            assertThat(body.cause()).isInstanceOf(StreamResetException.class);
        } finally {
            vertx.close().await();
        }
    }

    @Test
    void largeAnswersWaitAndThenAreShedWhileStalledOnesUseTheirMemory() throws IOException {
        try (TestPod pod = TestPod.on(DATABASE).with("http.sendMemory", "1MiB").start()) {
            CompletableFuture<Answer> patient;
            try (RawConnection stalled = new RawConnection(pod.port()).get(FEED + "/t1?limit=1000", Client.XML)) {
                assertThat(stalled.readHead()).startsWith("HTTP/1.1 200");
                assertThat(pod.get(FEED + "/t1?limit=1000").expect(503).header("Retry-After"))
                        .isEqualTo("1");
                assertThat(pod.get(FEED + "/t1?limit=5").ids()).hasSize(5);
                double reads = pod.metric("feedgate_page_reads_total");
                patient = pod.getAsync(FEED + "/t1?limit=1000");
                await().until(() -> pod.metric("feedgate_page_reads_total") > reads);
            }
            assertThat(patient.join().ids()).hasSameSizeAs(backlog);
        }
    }
}
