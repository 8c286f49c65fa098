package dev.feedgate.protocol;

import static dev.feedgate.support.Client.FEED;
import static dev.feedgate.support.Client.JSON;
import static dev.feedgate.support.Client.XML;
import static dev.feedgate.support.PodBuilder.PUBLISHER;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.feedgate.support.Answer;
import dev.feedgate.support.TestEvent;
import dev.feedgate.support.TestPod;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PublishingTest {
    private static final int ENTRY_BYTES = 64 << 10;
    private static final int BATCH_BYTES = 8 << 20;
    private static final String FEED_START = "<feed xmlns='http://www.w3.org/2005/Atom'>";

    @AutoClose
    private static final TestPod pod = TestPod.onNewDatabase().start();

    @ParameterizedTest
    @ValueSource(
            strings = {XML, "application/xml", "TEXT/XML; charset=\"\"", JSON, "application/json;charset=\"UTF-8\""})
    void theAnswerIsTheStoredEntryInTheRequestsFormat(String type) {
        boolean json = type.contains("json");
        TestEvent event = TestEvent.user("t1");
        Answer answer = pod.post(type, json ? event.json() : event.xml(), "Accept", "*/*")
                .expect(201);

        assertThat(answer.header("Location")).isEqualTo(pod.url(Served.entryOf(event.id())));
        assertThat(answer.text())
                .isEqualTo(pod.get(answer.header("Location"), "Accept", json ? JSON : XML)
                        .text())
                .contains(json ? "\"id\":\"" + event.id() : "<atom:id>" + event.id() + "</atom:id>");
    }

    @Test
    void aRequestThatMissesItsPathOrItsTypeIsToldTheRightOne() {
        TestEvent event = TestEvent.user("t1");
        assertThat(pod.post(XML, event.json()).error(400)).contains("looks like JSON", "Content-Type");
        assertThat(pod.post(JSON, event.xml()).error(400)).contains("looks like XML", "Content-Type");
        assertThat(pod.send("POST", FEED + "/t1", null).error(405)).endsWith("publish to " + FEED);
    }

    @Test
    void aRepeatedIdChangesNothing() {
        TestEvent event = TestEvent.user("t2");
        Answer first = pod.post(event).expect(201);
        Answer again = pod.post(event.with("tenantId", "t3"));

        assertThat(again.error(409)).contains(event.id());
        assertThat(pod.get(again.header("Location")).text()).isEqualTo(first.text());
        assertThat(pod.history(FEED + "/t3")).isEmpty();
    }

    @Test
    void aTypeThatIsNotServedStoresNothing() {
        String entry = TestEvent.user("t4").xml();

        assertThat(pod.post("application/x-www-form-urlencoded", entry).error(415))
                .contains(XML, JSON, "text/xml");
        pod.send("POST", FEED, entry.getBytes(UTF_8), "X-Auth-Token", PUBLISHER).error(415);
        pod.post(XML, entry, "Content-Encoding", "gzip").error(415);
        pod.post(XML, entry, "Accept", "text/html").error(406);
        assertThat(pod.history(FEED + "/t4")).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {XML, JSON})
    void aBatchKeepsItsOrderAndReportsRepeats(String type) {
        String tenant = UUID.randomUUID().toString();
        List<TestEvent> events = TestEvent.users(tenant, 3);
        pod.publish(events.get(0));
        List<TestEvent> sent = Stream.of(1, 0, 2, 1).map(events::get).toList();
        List<Integer> statuses = List.of(201, 409, 201, 409);

        assertThat(pod.post(type, batch(type, sent), "Accept", XML)
                        .expect(200)
                        .json()
                        .getJsonArray("results"))
                .containsExactlyElementsOf(IntStream.range(0, 4)
                        .mapToObj(i -> JsonObject.of("id", sent.get(i).id(), "status", statuses.get(i)))
                        .toList());
        assertThat(pod.history(FEED + "/" + tenant))
                .isEqualTo(events.stream().map(TestEvent::id).toList());
    }

    @ParameterizedTest
    @ValueSource(strings = {XML, JSON})
    void oneBadEntryIsNamedAndNothingIsStored(String type) {
        List<TestEvent> events = TestEvent.users("t5", 4);
        events.get(2).withProduct("displayName", null);

        assertThat(pod.post(type, batch(type, events)).error(400)).startsWith("entry 3: product.displayName");
        pod.post(type, batch(type, events.subList(0, 2)) + "}").error(400);
        assertThat(pod.history(FEED + "/t5")).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {XML, JSON})
    void aServedPageIsABatch(String type) {
        pod.publish(TestEvent.user("t6"));

        assertThat(pod.post(type, pod.get(FEED + "/t6", "Accept", type).text())
                        .expect(200)
                        .text())
                .contains(":409")
                .doesNotContain(":201");
        assertThat(pod.post(type, pod.get(FEED + "/empty", "Accept", type).text())
                        .expect(200)
                        .json()
                        .getJsonArray("results"))
                .isEmpty();
    }

    @Test
    void entriesInAnUnknownWrapperAreRefusedRatherThanDropped() {
        String entry = TestEvent.user("t7").xml();

        assertThat(pod.post(XML, FEED_START + "<entries xmlns=''>" + entry + "</entries></feed>")
                        .error(400))
                .contains("'entries'");
        assertThat(pod.post(JSON, "{\"feed\":{\"entries\":[]}}").error(400)).contains("'entries'");
        assertThat(pod.post(XML, FEED_START + "<archive xmlns='urn:history'/>" + entry + "</feed>")
                        .text())
                .contains(":201");
    }

    @Test
    void aBatchHoldsAtMost1000EntriesAnd8MiB() throws IOException {
        assertThat(pod.post(XML, TestEvent.xmlBatch(TestEvent.users("t8", 1001)))
                        .error(413))
                .contains("1000");
        List<String> ids = pod.publishBatch(TestEvent.users("t8", 1000));
        assertThat(pod.history(FEED + "/t8")).isEqualTo(ids);

        String full = FEED_START + " ".repeat(BATCH_BYTES - FEED_START.length() - 7) + "</feed>";
        pod.post(XML, full).expect(200);
        try (Http1 connection = new Http1(pod)) {
            connection
                    .post(PUBLISHER, XML, "Transfer-Encoding: chunked")
                    .chunk(full)
                    .chunk(" ");
            assertThat(connection.reply().status()).isEqualTo(413);
        }
    }

    @Test
    void anEntryHoldsAtMost64KiBAloneOrInABatch() {
        for (int excess : List.of(0, 1)) {
            int bytes = ENTRY_BYTES + excess;
            pod.post(XML, padded(xmlWithRoom(), bytes)).expect(excess == 0 ? 201 : 413);
            pod.post(JSON, padded("{\"entry\":" + jsonWithRoom() + "}", bytes)).expect(excess == 0 ? 201 : 413);
            pod.post(XML, FEED_START + "\r\n".repeat(9000) + padded(xmlWithRoom(), bytes) + "</feed>")
                    .expect(excess == 0 ? 200 : 413);
            pod.post(JSON, "{\"feed\":{\"entry\":[" + "\r\n".repeat(9000) + padded(jsonWithRoom(), bytes) + "]}}")
                    .expect(excess == 0 ? 200 : 413);
        }
    }

    @Test
    void namesUrisListsCategoriesAndLinksHaveTheirLimits() {
        holdsAtMost(255, n -> TestEvent.user("😀".repeat(n)).xml());
        holdsAtMost(8192, n -> TestEvent.token("r".repeat(n)).xml());
        holdsAtMost(255, n -> TestEvent.user("t1").withCategories("c".repeat(n)).xml());
        holdsAtMost(
                255,
                n -> TestEvent.user("t1")
                        .withProduct("roles", "a " + "r".repeat(n))
                        .xml());
        holdsAtMost(
                2048,
                n -> TestEvent.user("t1").with("resourceURI", "u".repeat(n)).xml());
        holdsAtMost(
                1000,
                n -> TestEvent.token("a")
                        .withProduct("tenants", String.join(" ", numbered(n)))
                        .xml());
        holdsAtMost(100, n -> TestEvent.user("t1").withCategories(numbered(n)).xml());
        holdsAtMost(
                20, n -> TestEvent.user("t1").xml().replace("<content", "<link href='urn:a'/>".repeat(n) + "<content"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            Content-Length: 8388609       | 0
            Content-Length: 5000000       | 70000
            Transfer-Encoding: chunked    | 70000
            """)
    void whatIsTooLargeIsRefusedBeforeItHasArrived(String framing, int sent) throws IOException {
        Map<String, String> starts =
                Map.of(XML, "<entry xmlns='http://www.w3.org/2005/Atom'><title>", JSON, "{\"entry\":{\"title\":\"");
        for (String type : List.of(XML, JSON)) {
            try (Http1 connection = new Http1(pod).post(PUBLISHER, type, framing)) {
                String start = starts.get(type) + "x".repeat(sent);
                Http1.Reply reply =
                        (framing.endsWith("chunked") ? connection.chunk(start) : connection.send(start)).reply();

                assertThat(reply.status()).isEqualTo(413);
                assertThat(reply.body()).contains("64 KiB");
            }
        }
    }

    @Test
    void aChunkedBodyFollowsTheContinueAndTheConnectionStaysUsable() throws IOException {
        try (Http1 connection = new Http1(pod)) {
            for (String entry :
                    List.of(TestEvent.user("t9").xml(), TestEvent.user("t9").xml())) {
                connection.post(PUBLISHER, XML, "Transfer-Encoding: chunked", "Expect: 100-continue");
                assertThat(connection.reply().status()).isEqualTo(100);
                connection
                        .chunk(entry.substring(0, 99))
                        .chunk(entry.substring(99))
                        .chunk("");
                assertThat(connection.reply().status()).isEqualTo(201);
            }
        }
    }

    @ParameterizedTest
    @CsvSource({
        "wrong, text/xml, 10, 401",
        PUBLISHER + ", text/csv, 10, 415",
        PUBLISHER + ", text/xml, 99999999999, 413"
    })
    void aRefusalComesInPlaceOfTheContinue(String token, String type, long length, int status) throws IOException {
        try (Http1 connection = new Http1(pod).post(token, type, "Content-Length: " + length, "Expect: 100-continue")) {
            assertThat(connection.reply().status()).isEqualTo(status);
        }
    }

    @Test
    void aRefusedBodyIsNotTakenForTheNextRequest() throws IOException {
        String entry = TestEvent.user("t10").xml();
        try (Http1 connection = new Http1(pod)) {
            for (String token : List.of("wrong", PUBLISHER)) {
                connection.post(token, XML, "Content-Length: " + entry.length()).send(entry);
            }
            assertThat(List.of(connection.reply().status(), connection.reply().status()))
                    .containsExactly(401, 201);
        }
    }

    /** What was accepted at the limit can also be copied, with all that completion added. */
    private static void holdsAtMost(int limit, IntFunction<String> entry) {
        pod.post(XML, pod.post(XML, entry.apply(limit)).expect(201).text()).expect(409);
        assertThat(pod.post(XML, entry.apply(limit + 1)).error(400)).contains("at most " + limit);
    }

    private static String[] numbered(int count) {
        return IntStream.range(0, count).mapToObj(i -> "n" + i).toArray(String[]::new);
    }

    private static String batch(String type, List<TestEvent> events) {
        return type.equals(XML) ? TestEvent.xmlBatch(events) : TestEvent.jsonBatch(events);
    }

    private static String xmlWithRoom() {
        return TestEvent.user("t1").xml().replace("<content", "<summary>é*</summary><content");
    }

    private static String jsonWithRoom() {
        return TestEvent.user("t1").jsonEntry().put("summary", "é*").encode();
    }

    private static String padded(String document, int bytes) {
        return document.replace("*", "x".repeat(bytes + 1 - document.getBytes(UTF_8).length));
    }
}
