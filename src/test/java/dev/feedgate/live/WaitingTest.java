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
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** Long polls and streams, with the publisher on one pod and the reader on another. */
class WaitingTest {
    private static final TestDatabase DATABASE = TestDatabase.create();
    private static final String TOKEN_EVENTS = "search=(cat=type:cloudidentity.token.token.delete)";

    @AutoClose
    private static final TestPod writer = TestPod.on(DATABASE).start();

    @AutoClose
    private static final TestPod reader = TestPod.on(DATABASE).start();

    @AfterEach
    void everyReaderThatLeftIsForgotten() {
        awaitWaiting(reader, 0);
    }

    @Test
    void aLongPollIsAnsweredOnlyByAMatchInItsOwnFeed() {
        String marker = writer.publish(TestEvent.user("t1")).get(0);
        CompletableFuture<Answer> poll = reader.getAsync(FEED + "/t1?wait=60&marker=" + marker + "&" + TOKEN_EVENTS);
        awaitWaiting(reader, 1);
        List<String> ids = writer.publish(
                TestEvent.token("a").with("tenantId", "t2"),
                TestEvent.user("t1"),
                TestEvent.token("b").with("tenantId", "t1").withCategories("cloudfeeds:private"),
                TestEvent.token("c").with("tenantId", "t1"));

        assertThat(poll.join().ids()).containsExactly(ids.get(3));
        assertThat(poll.join().links().get("previous")).contains("marker=" + ids.get(3), "&wait=60");
    }

    @Test
    void aLongPollEndsWithAnEmptyPageWhenItsTimeIsUp() {
        assertThat(reader.get(FEED + "/nobody?wait=1").ids()).isEmpty();
        assertThat(reader.get(FEED + "/nobody?wait=61").error(400)).contains("wait");
    }

    @Test
    void aBackwardPageIsNeverHeld() {
        String marker = writer.publish(TestEvent.user("t3")).get(0);
        assertThat(reader.getAsync(FEED + "/t3?wait=60&direction=backward&search=(cat=none)&marker=" + marker)
                        .orTimeout(30, TimeUnit.SECONDS)
                        .join()
                        .ids())
                .isEmpty();
    }

    @Test
    void wakingReadersCostsNoQuery() {
        List<CompletableFuture<Answer>> polls = Stream.generate(() -> reader.getAsync(FEED + "/t4?marker=last&wait=60"))
                .limit(60)
                .toList();
        awaitWaiting(reader, 60);
        double before = reader.metric("feedgate_page_reads_total", "result=\"miss\"");

        writer.publish(TestEvent.user("t5"), TestEvent.user("t5"));
        List<String> ids = writer.publish(TestEvent.user("t4"));

        polls.forEach(poll -> assertThat(poll.join().ids()).isEqualTo(ids));
        assertThat(reader.metric("feedgate_page_reads_total", "result=\"miss\""))
                .isEqualTo(before);
    }

    @Test
    void aBatchForMoreTenantsThanCanBeListedStillWakesEach() {
        CompletableFuture<Answer> poll = writer.getAsync(FEED + "/many-24-999?wait=60");
        awaitWaiting(writer, 1);
        List<String> ids = writer.publishBatch(IntStream.range(0, 25)
                .mapToObj(entry -> TestEvent.token("a")
                        .withProduct(
                                "tenants",
                                IntStream.range(0, 1000)
                                        .mapToObj(tenant -> "many-" + entry + "-" + tenant)
                                        .collect(Collectors.joining(" "))))
                .toList());
        assertThat(poll.orTimeout(30, TimeUnit.SECONDS).join().ids()).containsExactly(ids.get(24));
    }

    @Test
    void aReaderThatLeavesIsForgotten() throws IOException {
        try (RawConnection poll = new RawConnection(reader.port());
                RawConnection stream = new RawConnection(reader.port())) {
            poll.get(FEED + "/nobody?wait=60", Client.XML);
            stream.get(FEED + "/nobody", "text/event-stream");
            awaitWaiting(reader, 2);
        }
        awaitWaiting(reader, 0);
    }

    @Test
    void aStreamCatchesUpAndGoesOnLive() throws IOException {
        List<String> ids = new ArrayList<>(writer.publishBatch(TestEvent.users("t6", 300)));
        try (StreamReader stream = reader.stream(FEED + "/t6?marker=" + ids.get(9), "Accept-Encoding", "gzip")) {
            ids.addAll(writer.publish(TestEvent.user("t6"), TestEvent.user("t6")));
            assertThat(stream.ids(292)).isEqualTo(ids.subList(10, 302));
            assertThat(stream.response().headers().firstValue("Content-Encoding"))
                    .isEmpty();
            List<String> live = writer.publish(TestEvent.user("t7"), TestEvent.user("t6"));
            assertThat(stream.ids(1)).containsExactly(live.get(1));
        }
    }

    @Test
    void aStreamThatStartsNowNamesWhereItIsAndResumesThereOnAnotherPod() throws IOException {
        String opening;
        try (StreamReader stream = reader.stream(FEED + "/t8")) {
            assertThat(stream.next()).isEqualTo(new StreamReader.Frame("last", null));
        }
        List<String> first = reader.publish(TestEvent.user("t8"));
        try (StreamReader stream = reader.stream(FEED + "/t8?" + TOKEN_EVENTS)) {
            opening = stream.next().id();
            assertThat(opening).isEqualTo(first.get(0));
        }
        List<String> missed = writer.publish(TestEvent.user("t8"));
        try (StreamReader stream = writer.stream(FEED + "/t8?marker=last", "Last-Event-ID", opening)) {
            assertThat(stream.next().id()).isEqualTo(missed.get(0));
        }
    }

    @Test
    void aStreamFiltersBySearchAndByTime() throws IOException {
        writer.publish(TestEvent.token("early").with("tenantId", "t9"));
        DATABASE.execute("UPDATE log_head SET published = published + interval '1 millisecond'");
        JsonObject from = writer.post(TestEvent.user("t9")).entry();
        try (StreamReader stream =
                reader.stream(FEED + "/t9?startingAt=" + from.getString("published") + "&" + TOKEN_EVENTS)) {
            List<String> ids =
                    writer.publish(TestEvent.user("t9"), TestEvent.token("late").with("tenantId", "t9"));
            assertThat(stream.ids(1)).containsExactly(ids.get(1));
        }
    }

    @Test
    void aStreamThatCannotStartGetsAnOrdinaryError() {
        String stream = "text/event-stream";
        assertThat(reader.get(FEED, "Accept", stream, "Last-Event-ID", "nonsense")
                        .error(400))
                .contains("Last-Event-ID");
        assertThat(reader.get(
                                FEED,
                                "Accept",
                                stream,
                                "Last-Event-ID",
                                TestEvent.user(null).id())
                        .error(404))
                .contains("marker=last");
        reader.get(FEED + "/t1", "Accept", stream, "X-Auth-Token", PodBuilder.tokenOf("t2"))
                .error(401);
        reader.get(FEED + "/entries/" + TestEvent.user(null).id(), "Accept", stream)
                .error(406);
        assertThat(reader.send("HEAD", FEED, null, "Accept", stream, "X-Auth-Token", PodBuilder.SERVICE)
                        .expect(200)
                        .header("Content-Type"))
                .startsWith(stream);
    }

    @Test
    void anIdleStreamSendsCommentsAndALongPollEndsBeforeTheIdleTimeout() throws IOException {
        try (TestPod pod = TestPod.on(DATABASE).with("http.idleTimeout", "3s").start();
                StreamReader stream = pod.stream(FEED + "/nobody?marker=last")) {
            CompletableFuture<Answer> poll = pod.getAsync(FEED + "/nobody?wait=60");
            assertThat(stream.line()).startsWith(":");
            assertThat(poll.join().ids()).isEmpty();
        }
    }

    @Test
    void waitingReadersAreCappedForEachPrincipalAndEachPod() throws IOException {
        try (TestPod pod = TestPod.on(DATABASE)
                        .with("waiting.maxPerPod", 2)
                        .with("waiting.maxPerPrincipal", 1)
                        .start();
                StreamReader first = pod.stream(FEED + "/t10")) {
            first.next();
            assertThat(pod.get(FEED + "/t10?wait=60").expect(429).header("Retry-After"))
                    .isEqualTo("1");
            try (StreamReader second = pod.stream(FEED + "/t10", "X-Auth-Token", PodBuilder.tokenOf("t10"))) {
                second.next();
                assertThat(pod.get(FEED + "/t11?wait=60", "X-Auth-Token", PodBuilder.tokenOf("t11"))
                                .expect(503)
                                .header("Retry-After"))
                        .isEqualTo("1");
                assertThat(pod.get(FEED + "/t10").ids()).isEmpty();
            }
            awaitWaiting(pod, 1);
            assertThat(pod.get(FEED + "/t11?wait=1", "X-Auth-Token", PodBuilder.tokenOf("t11"))
                            .ids())
                    .isEmpty();
        }
    }

    static void awaitWaiting(Client pod, int readers) {
        await().atMost(Duration.ofSeconds(30)).until(() -> pod.metric("feedgate_waiting_readers") == readers);
    }
}
