package dev.feedgate.cli;

import static dev.feedgate.cli.Run.eventually;
import static dev.feedgate.cli.Run.idsOf;
import static dev.feedgate.cli.Run.jsonLines;
import static dev.feedgate.support.Client.FEED;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.feedgate.format.Submission;
import dev.feedgate.support.Answer;
import dev.feedgate.support.Client;
import dev.feedgate.support.FakeServer;
import dev.feedgate.support.TestEvent;
import dev.feedgate.support.TestPod;
import io.vertx.core.json.JsonObject;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PipedInputStream;
import java.io.PipedOutputStream;
import java.io.SequenceInputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PublishTest {
    @AutoClose
    private static final TestPod POD = TestPod.onNewDatabase()
            .withToken(Map.of(
                    "name",
                    "small",
                    "token",
                    "small-burst",
                    "roles",
                    List.of("cloudfeeds:service-admin"),
                    "limits",
                    Map.of("publish", Map.of("perSecond", 1000, "burst", 20))))
            .start();

    private static final String FEED = POD.url(Client.FEED);

    @TempDir
    Path folder;

    private final String tenant = UUID.randomUUID().toString();

    private List<String> stored() {
        return POD.history(Client.FEED + "/" + tenant);
    }

    private Path file(String name, String text) throws IOException {
        return Files.writeString(folder.resolve(name), text);
    }

    @Test
    void everyKindOfInputIsStoredInTheOrderGivenAndASecondRunIsNoFailure() throws IOException {
        List<TestEvent> events = TestEvent.users(tenant, 12);
        Object[] arguments = {
            "publish",
            FEED,
            file("entry.xml", events.get(0).xml()),
            file("entry.json", new JsonObject(events.get(1).json()).encodePrettily()),
            file("feed.xml", TestEvent.xmlBatch(events.subList(2, 4))),
            "-",
            file("empty", ""),
            file("feed.json", TestEvent.jsonBatch(events.subList(6, 8))),
            file(
                    "joined.xml",
                    "<?xml version='1.0'?>" + events.get(8).xml() + "\n\uFEFF<?xml version='1.0'?>"
                            + events.get(9).xml()),
            file(
                    "array.json",
                    "[" + events.get(10).json() + "," + events.get(11).json() + "]")
        };
        String piped = jsonLines(events.subList(4, 6));

        assertThat(new Run().reading(piped).start(arguments).lines()).containsExactly("12 stored, 0 already there");
        assertThat(stored()).isEqualTo(idsOf(events));
        assertThat(new Run().reading(piped).start(arguments).lines()).containsExactly("0 stored, 12 already there");
    }

    @Test
    void anIdThatIsNotTheEventsGetsAWarning() {
        List<TestEvent> events = TestEvent.users(tenant, 15);
        List<String> ids = new ArrayList<>(List.of(
                events.get(0).id().toUpperCase(Locale.ROOT), events.get(1).id().substring(9), "", "tag:old,3"));
        Stream.generate(() -> "urn:uuid:" + UUID.randomUUID()).limit(11).forEach(ids::add);
        String lines = IntStream.range(0, 15)
                .mapToObj(i -> JsonObject.of("entry", events.get(i).jsonEntry().put("id", ids.get(i))) + "\n")
                .collect(Collectors.joining());

        Run publish = new Run().reading(lines).start("publish", FEED, "-");

        assertThat(publish.lines()).containsExactly("15 stored, 0 already there");
        assertThat(publish.err().lines())
                .hasSize(11)
                .endsWith("feedgate: warning: 12 entries in all have an id that is not their event's")
                .first()
                .asString()
                .contains(
                        "warning: standard input: line 4",
                        "tag:old,3",
                        events.get(3).id());
    }

    @Test
    void aDifferentEventUnderAStoredIdIsRefused() throws IOException {
        Path file = file("events.json", TestEvent.jsonBatch(TestEvent.users(tenant, 3)));
        try (FakeServer server =
                new FakeServer((request, http) -> http.response().end("""
                {"results":[{"id":"a","status":409,"differs":true},{"status":201},{"id":"c","status":409,"differs":true}]}"""))) {
            Run stopping = Run.of("publish", server.url(), file).expect(Exit.BAD_ENTRY);
            Run skipping =
                    Run.of("publish", server.url(), file, "--skip-invalid").expect(Exit.BAD_ENTRY);

            for (Run publish : List.of(stopping, skipping)) {
                assertThat(publish.err())
                        .hasLineCount(2)
                        .containsSubsequence("entry 1: a is refused", "differs", "entry 3: c is refused");
                assertThat(publish.out()).isEqualTo("1 stored, 0 already there, 2 refused\n");
            }
        }
    }

    @Test
    void aRateLimitThatSays413IsNoFaultOfTheEntry() {
        try (FakeServer server = new FakeServer((request, http) ->
                http.response().setStatusCode(413).putHeader("Retry-After", "1").end())) {
            new Run()
                    .reading(TestEvent.user(tenant).json())
                    .start("publish", server.url(), "-", "--retry-for", "0")
                    .failure(Exit.UNAVAILABLE);
        }
    }

    @Test
    void aFeedDocumentMayBeLargerThanABatch() throws IOException {
        List<TestEvent> events = TestEvent.users(tenant, 1100);
        String padded = TestEvent.xmlBatch(events).replace("<content", " ".repeat(8000) + "<content");
        assertThat(padded.length()).isGreaterThan(Submission.MAX_BATCH_BYTES);

        Run publish = new Run().onTerminal().start("publish", FEED, file("large.xml", padded));

        assertThat(publish.lines()).containsExactly("1100 stored, 0 already there");
        assertThat(publish.err()).contains("\r1100 stored, 0 already there...").endsWith(" \r");
        assertThat(stored()).isEqualTo(idsOf(events));
    }

    @ParameterizedTest
    @CsvSource({
        "UTF-8, true",
        "UTF-16LE, true",
        "UTF-16BE, true",
        "UTF-16LE, false",
        "UTF-32LE, true",
        "windows-1252, false"
    })
    void textArrivesAsItWasSaved(Charset charset, boolean marked) throws IOException {
        String name = "Zoë <€> \"q\"\n\tend";
        List<TestEvent> events = TestEvent.users(tenant, 3);
        events.forEach(event -> event.withProduct("displayName", name));
        String start = (marked ? "\uFEFF" : "") + "\r\n";
        String xml = start + "<?xml version=\"1.0\" encoding=\"" + charset + "\"?>\r\n<!-- saved -->"
                + events.get(0).xml();
        String json = start + jsonLines(events.subList(1, 3)).replace("\n", "\r\n \r\n");
        Path xmlFile = Files.writeString(folder.resolve("a.xml"), xml, charset);
        Path jsonFile = Files.writeString(
                folder.resolve("b.jsonl"), json, charset.name().startsWith("UTF") ? charset : UTF_8);

        Run.of("publish", FEED, xmlFile, jsonFile).expect(Exit.OK);

        assertThat(POD.get(Client.FEED + "/" + tenant).entries())
                .map(entry -> entry.getJsonObject("content")
                        .getJsonObject("event")
                        .getJsonObject("product")
                        .getString("displayName"))
                .containsExactly(name, name, name);
    }

    @Test
    void bytesInAnUnstatedEncodingAreRefusedByLine() throws IOException {
        List<TestEvent> events = TestEvent.users(tenant, 3);
        events.get(2).withProduct("displayName", "Zoë");
        Path file = Files.writeString(folder.resolve("latin.jsonl"), jsonLines(events), StandardCharsets.ISO_8859_1);

        assertThat(Run.of("publish", FEED, file).failure(Exit.BAD_ENTRY))
                .contains(file + ": line 3: the byte 0xEB is not valid UTF-8");
        assertThat(stored()).isEqualTo(idsOf(events.subList(0, 2)));
    }

    @Test
    void aBadEntryIsNamedAndEverythingBeforeItIsStored() throws IOException {
        List<TestEvent> events = TestEvent.users(tenant, 5);
        events.get(2).with("eventTime", "yesterday");
        Path file = file("feed.xml", "\n\n" + TestEvent.xmlBatch(events));

        Run publish = Run.of("publish", FEED, file);

        assertThat(publish.failure(Exit.BAD_ENTRY)).contains(file + ": line 5, entry 3: event.eventTime");
        assertThat(publish.out()).isEqualTo("2 stored, 0 already there\n");
        assertThat(stored()).isEqualTo(idsOf(events.subList(0, 2)));
    }

    @Test
    void badEntriesCanBeSkippedButNotSilently() {
        List<TestEvent> events = TestEvent.users(tenant, 4);
        events.get(0).with("resourceId", null);
        events.get(2).withProduct("groups", "g".repeat(70_000));

        Run publish = new Run()
                .reading(jsonLines(events))
                .start("publish", FEED, "--skip-invalid", "-")
                .expect(Exit.BAD_ENTRY);

        assertThat(publish.err())
                .hasLineCount(2)
                .containsSubsequence("standard input: line 1", "resourceId", "line 3", "too large");
        assertThat(publish.out()).isEqualTo("2 stored, 0 already there, 2 invalid\n");
        assertThat(stored()).containsExactly(events.get(1).id(), events.get(3).id());
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            {"entry":{"title":"cut short"        | entry that begins at line 3, the JSON is not well-formed
            {"entry":{"title":"a","title":"b"}}  | the JSON is not well-formed at line 3
            {"title":"no wrapper"}               | line 3: a document must be
            {"feed":{"entries":[]}}              | line 3: feed has the unknown element
            <entry><title></entry>               | not well-formed at line 3
            <!DOCTYPE entry><entry/>             | line 3: a DOCTYPE is not allowed
            <html/>                              | line 3: the root must be
            id,type                              | line 3: this is neither XML nor JSON
            """)
    void aBrokenDocumentIsNamedByLine(String text, String message) {
        assertThat(new Run()
                        .reading("\r\n\r\n" + text + "\n{}")
                        .start("publish", FEED, "-")
                        .failure(Exit.BAD_ENTRY))
                .contains("standard input: ", message);
    }

    @ParameterizedTest
    @ValueSource(strings = {"{\"entry\":{\"title\":\"", "<entry><!--"})
    void anEntryWithoutEndIsGivenUp(String beginning) {
        InputStream endless = new InputStream() {
            @Override
            public int read() {
                return 'a';
            }

            @Override
            public int read(byte[] into, int offset, int length) {
                Arrays.fill(into, offset, offset + length, (byte) 'a');
                return length;
            }
        };
        Run publish = new Run()
                .reading(new SequenceInputStream(new ByteArrayInputStream(beginning.getBytes(UTF_8)), endless));

        assertThat(publish.start("publish", FEED, "-").failure(Exit.BAD_ENTRY)).contains("too large");
    }

    @Test
    void aMistypedFileNameStopsItBeforeAnythingIsSent() throws IOException {
        Run publish =
                Run.of("publish", FEED, file("good.json", TestEvent.user(tenant).json()), folder.resolve("typo"));

        assertThat(publish.failure(Exit.FAILED)).contains("typo: no such file");
        assertThat(stored()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void whatAQuietPipeHasGivenIsSentAtOnce(boolean xml) throws IOException {
        List<String> ids = new ArrayList<>();
        Run publish;
        try (PipedOutputStream pipe = new PipedOutputStream()) {
            publish = new Run().reading(new PipedInputStream(pipe)).start("publish", FEED, "-");
            for (TestEvent event : TestEvent.users(tenant, 2)) {
                pipe.write((xml ? event.xml() : event.json()).getBytes(UTF_8));
                pipe.flush();
                ids.add(event.id());
                eventually(() -> assertThat(stored()).isEqualTo(ids));
            }
        }
        assertThat(publish.lines()).containsExactly("2 stored, 0 already there");
    }

    @Test
    void batchesShrinkToThePublishersBurst() {
        List<TestEvent> events = TestEvent.users(tenant, 45);

        Run publish =
                new Run().withToken("small-burst").reading(jsonLines(events)).start("publish", FEED, "-");

        assertThat(publish.lines()).containsExactly("45 stored, 0 already there");
        assertThat(stored()).isEqualTo(idsOf(events));
    }

    @Test
    void aBatchIsSentAgainAfter429And503AndALostAnswer() {
        AtomicInteger tries = new AtomicInteger();
        try (FakeServer server = new FakeServer((request, http) -> {
            switch (tries.getAndIncrement()) {
                case 0 ->
                    http.response()
                            .setStatusCode(429)
                            .putHeader("Retry-After", "1")
                            .end();
                case 1 -> http.response().setStatusCode(503).end();
                case 2 -> http.connection().close();
                default -> http.response().end("{\"results\":[{\"status\":409}]}");
            }
        })) {
            Run publish = new Run().reading(TestEvent.user(tenant).json()).start("publish", server.url(), "-");

            assertThat(publish.lines()).containsExactly("0 stored, 1 already there");
            assertThat(server.requests)
                    .hasSize(4)
                    .map(FakeServer.Request::body)
                    .containsOnly(server.requests.get(0).body());
            assertThat(server.between(0, 1)).isGreaterThanOrEqualTo(Duration.ofSeconds(1));
        }
    }

    @ParameterizedTest
    @CsvSource({
        "503, UNAVAILABLE, gave up",
        "429, UNAVAILABLE, gave up",
        "200, FAILED, does not account for every entry"
    })
    void aServerThatNeverStoresIsAFailure(int status, Exit exit, String message) {
        try (FakeServer server = new FakeServer((request, http) -> http.response()
                .setStatusCode(status)
                .putHeader("Retry-After", "3600")
                .end())) {
            Run publish = new Run()
                    .reading(TestEvent.user(tenant).json())
                    .start("publish", server.url(), "--retry-for", "200ms", "-");

            assertThat(publish.expect(exit).err()).contains(message);
            assertThat(publish.out()).isEqualTo("0 stored, 0 already there\n");
        }
    }

    @Test
    void aLiveFeedMovesWithItsIdsOrderAndMarkers() throws IOException {
        try (TestPod old = TestPod.onNewDatabase().start();
                TestPod target = TestPod.onNewDatabase().start()) {
            List<String> ids = new ArrayList<>(old.publishBatch(TestEvent.users("t1", 600)));
            PipedOutputStream pipe = new PipedOutputStream();
            Run publish = new Run()
                    .reading(new PipedInputStream(pipe, 1 << 20))
                    .start("publish", target.url(Client.FEED), "-");
            try (Run tail = new Run().writingTo(pipe).start("tail", old.url(Client.FEED), "--from-start", "--json");
                    pipe) {
                ids.addAll(old.publish(TestEvent.token("abc").withProduct("tenants", "t1 t2"), TestEvent.user("t1")));
                eventually(() ->
                        assertThat(target.history(Client.FEED)).as(tail::err).isEqualTo(ids));
            }

            assertThat(publish.lines()).containsExactly("602 stored, 0 already there");
            String afterMarker = Client.FEED + "/t1?marker=" + ids.get(597);
            assertThat(timeless(target.get(afterMarker))).hasSize(4).isEqualTo(timeless(old.get(afterMarker)));
        }
    }

    private static List<JsonObject> timeless(Answer page) {
        List<JsonObject> entries = page.entries();
        entries.forEach(entry -> List.of("published", "updated", "link").forEach(entry::remove));
        return entries;
    }
}
