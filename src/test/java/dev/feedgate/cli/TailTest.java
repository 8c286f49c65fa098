package dev.feedgate.cli;

import static dev.feedgate.cli.Run.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.feedgate.support.Client;
import dev.feedgate.support.FakeServer;
import dev.feedgate.support.PodBuilder;
import dev.feedgate.support.TestDatabase;
import dev.feedgate.support.TestEvent;
import dev.feedgate.support.TestPod;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.json.JsonObject;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TailTest {
    @AutoClose
    private static final TestPod POD = TestPod.onNewDatabase().start();

    @TempDir
    Path folder;

    private final String tenant = UUID.randomUUID().toString();
    private final String feed = POD.url(Client.FEED + "/" + tenant);

    private List<String> publish(int count) {
        return POD.publishBatch(TestEvent.users(tenant, count));
    }

    @Test
    void fromTheStartItPrintsEveryEntryOldestFirstAsTheGatewayServesIt() {
        List<String> ids = publish(620);

        Run tail = Run.of("tail", feed, "--from-start", "--no-follow", "--json");

        assertThat(tail.ids()).isEqualTo(ids);
        assertThat(new JsonObject(tail.lines().get(0)))
                .isEqualTo(POD.get(feed + "/entries/" + ids.get(0)).json());
        assertThat(tail.err()).isEmpty();
    }

    @Test
    void sinceAndSearchChooseTheEntries() {
        TestEvent early = TestEvent.user(tenant).with("resourceId", "a&b é+");
        Instant published = Instant.parse(POD.post(early).entry().getString("published"));
        eventually(() -> assertThat(Instant.now()).isAfter(published.plusMillis(2)));
        List<String> later = publish(2);

        assertThat(Run.of("tail", feed, "--no-follow", "--json", "--since", published.plusMillis(1))
                        .ids())
                .isEqualTo(later);
        assertThat(Run.of("tail", feed, "--no-follow", "--json", "--since", "1h", "--search", "(cat=rid:a&b é+)")
                        .ids())
                .containsExactly(early.id());
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 3})
    void startingNowMissesNothingAcrossARestart(int before) {
        publish(before);
        Path checkpoint = folder.resolve("position");
        assertThat(Run.of("tail", feed, "--no-follow", "--json", "--checkpoint", checkpoint)
                        .ids())
                .isEmpty();
        List<String> expected = new ArrayList<>(publish(2));

        try (Run tail = Run.of("tail", feed, "--json", "--checkpoint", checkpoint)) {
            tail.awaitIds(expected);
            expected.addAll(publish(2));
            tail.awaitIds(expected);
            eventually(() -> assertThat(checkpoint).hasContent(expected.get(3)));
        }
    }

    @Test
    void itMissesNothingWhileTheGatewayIsAway() throws IOException {
        TestDatabase database = TestDatabase.create();
        Path checkpoint = folder.resolve("position");
        try (TestPod other = TestPod.on(database).start();
                TestPod pod = TestPod.on(database).start();
                Run tail = Run.of("tail", pod.url(Client.FEED), "--json", "--checkpoint", checkpoint)) {
            eventually(() -> assertThat(checkpoint).hasContent("last"));
            pod.gateway().close();
            eventually(() -> assertThat(tail.err()).contains("retrying"));
            List<String> ids = other.publishBatch(TestEvent.users("t1", 30));

            try (TestPod back =
                    TestPod.on(database).with("http.port", pod.port()).start()) {
                tail.awaitIds(ids);
                assertThat(back.history(Client.FEED)).isEqualTo(ids);
            }
        }
    }

    @ParameterizedTest
    @CsvSource({"Broken pipe, OUTPUT_CLOSED, 0", "No space left on device, FAILED, 1"})
    void theCheckpointStaysWhenTheOutputCannotBeFlushed(String fault, Exit exit, int linesOfComplaint)
            throws IOException {
        List<String> ids = publish(3);
        Path checkpoint = Files.writeString(folder.resolve("position"), "\uFEFF" + ids.get(0) + "\r\n");
        OutputStream broken = new ByteArrayOutputStream() {
            @Override
            public void flush() throws IOException {
                throw new IOException(fault);
            }
        };

        Run tail = new Run()
                .writingTo(broken)
                .start("tail", feed, "--checkpoint", checkpoint)
                .expect(exit);

        assertThat(tail.err().lines()).hasSize(linesOfComplaint);
        assertThat(Run.of("tail", feed, "--no-follow", "--json", "--checkpoint", checkpoint)
                        .ids())
                .isEqualTo(ids.subList(1, 3));
    }

    @Test
    void anExpiredMarkerIsLoudAndStaysSo() throws IOException {
        publish(1);
        String gone = "urn:uuid:" + UUID.randomUUID();
        Path checkpoint = Files.writeString(folder.resolve("position"), gone);

        Run tail = Run.of("tail", feed, "--from-start", "--checkpoint", checkpoint);

        assertThat(tail.failure(Exit.EXPIRED)).contains("EVENTS MAY BE LOST", gone, "--from-start");
        assertThat(tail.out()).isEmpty();
        assertThat(checkpoint).hasContent(gone);
        assertThat(Run.of("tail", POD.url("/identity/evens"), "--checkpoint", checkpoint)
                        .failure(Exit.FAILED))
                .contains("404");
    }

    @Test
    void aCheckpointThatCannotBeUsedStopsItBeforeAnyOutput() throws IOException {
        publish(1);
        for (Path checkpoint : List.of(Files.writeString(folder.resolve("empty"), ""), folder.resolve("no/folder"))) {
            Run tail = Run.of("tail", feed, "--from-start", "--checkpoint", checkpoint);
            assertThat(tail.failure(Exit.FAILED)).contains(checkpoint.toString());
            assertThat(tail.out()).isEmpty();
        }
    }

    @Test
    void usersTextCannotSteerTheTerminalOrForgeALine() {
        String name = "Zoë\r\n\u009b2J\u202Eevil";
        TestEvent event = TestEvent.user(tenant).withProduct("displayName", name);
        String published = POD.post(event).entry().getString("published");

        assertThat(Run.of("tail", feed, "--from-start", "--no-follow").lines())
                .containsExactly(published + "  USER SUSPEND  resource-7  tenant=" + tenant
                        + "  displayName=\"Zoë\\r\\n\\u009b2J\\u202eevil\"  " + event.id());
        String json = Run.of("tail", feed, "--from-start", "--no-follow", "--json")
                .lines()
                .get(0);
        assertThat(json).doesNotContain("\u009b", "\u202E");
        assertThat(new JsonObject(json))
                .isEqualTo(POD.get(feed + "/entries/" + event.id()).json());
    }

    @Test
    void theTokenFileBeatsTheEnvironmentAndARefusedTokenIsNotShown() throws IOException {
        Path file = Files.writeString(folder.resolve("token"), PodBuilder.SERVICE + "\r\n", StandardCharsets.UTF_16);
        List<String> ids = publish(1);

        assertThat(new Run().withToken("wrong-secret").start("tail", feed).failure(Exit.ACCESS))
                .contains("401")
                .doesNotContain("wrong-secret");
        assertThat(new Run()
                        .withToken("wrong-secret")
                        .start("tail", feed, "--from-start", "--no-follow", "--json", "--token-file", file)
                        .ids())
                .isEqualTo(ids);
    }

    @Test
    void aRedirectIsReportedAndNotFollowed() {
        try (FakeServer elsewhere =
                        new FakeServer((request, http) -> http.response().end());
                FakeServer server = new FakeServer((request, http) -> http.response()
                        .setStatusCode(307)
                        .putHeader("Location", elsewhere.url())
                        .end())) {
            assertThat(Run.of("tail", server.url()).failure(Exit.FAILED)).contains("redirects to " + elsewhere.url());
            assertThat(elsewhere.requests).isEmpty();
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"", "<html><body>Log in</body></html>", "{\"status\":\"ok\"}", "{\"feed\":{\"entry\":[{}]}}"})
    void anAnswerThatIsNoPageIsNotTakenForAnEmptyOne(String body) {
        try (FakeServer server =
                new FakeServer((request, http) -> http.response().end(body))) {
            assertThat(Run.of("tail", server.url()).failure(Exit.FAILED)).contains("is not a page of a feed");
        }
    }

    @Test
    void aPageThatIsCutShortIsAskedForAgain() {
        AtomicBoolean first = new AtomicBoolean(true);
        try (FakeServer server = new FakeServer((request, http) -> {
            if (first.getAndSet(false)) {
                http.response()
                        .setChunked(true)
                        .write("{\"feed\":{")
                        .onComplete(sent -> http.connection().close());
            } else {
                http.response().end("{\"feed\":{}}");
            }
        })) {
            assertThat(Run.of("tail", server.url(), "--from-start", "--no-follow")
                            .lines())
                    .isEmpty();
            assertThat(server.requests).hasSize(2);
        }
    }

    @Test
    void anEndlessAnswerIsGivenUp() {
        Buffer spaces = Buffer.buffer(" ".repeat(1 << 20));
        try (FakeServer server = new FakeServer((request, http) -> {
            http.response().setChunked(true);
            IntStream.range(0, 66).forEach(i -> http.response().write(spaces));
        })) {
            assertThat(Run.of("tail", server.url()).failure(Exit.FAILED)).contains("over 64 MiB");
        }
    }
}
