package dev.feedgate.protocol;

import static dev.feedgate.support.Client.FEED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;
import static org.awaitility.Awaitility.await;

import dev.feedgate.support.Answer;
import dev.feedgate.support.Client;
import dev.feedgate.support.TestEvent;
import dev.feedgate.support.TestPod;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import java.util.UUID;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PagingTest {
    @AutoClose
    private static final TestPod pod = TestPod.onNewDatabase().start();

    /** Oldest first, each published at a time of its own. */
    private static final List<JsonObject> nine = new ArrayList<>();

    @BeforeAll
    static void publishNine() {
        while (nine.size() < 9) {
            JsonObject entry = pod.post(TestEvent.user("t1")).expect(201).entry();
            nine.add(entry);
            pod.publish(TestEvent.user("t2"));
            await().pollDelay(Duration.ofMillis(2))
                    .until(() ->
                            Instant.now().isAfter(entry.getInstant("published").plusMillis(1)));
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            marker=&search=&startingAt=&wait=&colour=%zz | e9 e8 e7 | e9 | e6
            direction=forward                            | e9 e8 e7 | e9 | e6
            direction=backward                           | e9 e8 e7 | e9 | e6
            marker=e2                                    | e5 e4 e3 | e5 | e2
            marker=e6&direction=BackWard                 | e6 e5 e4 | e6 | e3
            marker=e2&direction=backward                 | e2 e1    | e2 |
            marker=e9&direction=FORWARD                  | ''       |    |
            marker=last                                  | e3 e2 e1 | e3 |
            marker=last&direction=backward               | e3 e2 e1 | e3 |
            startingAt=t4                                | e6 e5 e4 | e6 | e3
            startingAt=t4&direction=backward             | e4 e3 e2 | e4 | e1
            startingAt=0001-01-01T00:00:00Z              | e3 e2 e1 | e3 |
            startingAt=1969-01-01T00:00:00Z&direction=backward | '' |    |
            startingAt=9999-12-31T23:59:59Z              | ''       |    |
            startingAt=9999-12-31T23:59:59Z&direction=backward | e9 e8 e7 | e9 | e6
            """)
    void aPageAndItsNeighbours(String query, String entries, String previous, String next) throws IOException {
        Http1.Reply reply =
                Http1.get(pod, FEED + "/t1?limit=3&" + filledIn(query), "Host: feeds.test", "Accept: application/json");
        JsonObject feed = new JsonObject(reply.body()).getJsonObject("feed");
        Stream<String> ids =
                feed.getJsonArray("entry", new JsonArray()).stream().map(each -> ((JsonObject) each).getString("id"));
        StringJoiner links = new StringJoiner(", ");
        String link = "<http://feeds.test/identity/events/t1?marker=%s&limit=3&search=&direction=%s>; rel=\"%s\"";
        if (next != null) {
            links.add(link.formatted(filledIn(next), "backward", "next"));
        }
        if (previous != null) {
            links.add(link.formatted(filledIn(previous), "forward", "previous"));
        }

        assertThat(ids.collect(Collectors.joining(" "))).isEqualTo(filledIn(entries));
        assertThat(reply.headers().getOrDefault("link", "")).isEqualTo(links.toString());
    }

    @Test
    void theHeadHasEveryLinkAndOnlyPreviousRepeatsTheWait() {
        String feed = pod.url(FEED + "/t1");
        String rest = "limit=3&search=%28cat%3Dtid:t1%29&direction=";

        assertThat(pod.get(feed + "?limit=3&wait=5&search=(cat=tid:t1)").links())
                .containsOnly(
                        entry("current", feed),
                        entry("self", feed + "?" + rest + "backward&wait=5"),
                        entry("previous", feed + filledIn("?marker=e9&") + rest + "forward&wait=5"),
                        entry("next", feed + filledIn("?marker=e6&") + rest + "backward"),
                        entry("last", feed + "?marker=last&" + rest + "backward"));
        assertThat(pod.get(feed + filledIn("?marker=e9")).links()).containsOnlyKeys("current", "self");
    }

    @Test
    void theSelfLinkGivesTheSamePage() {
        for (String query :
                List.of("", "marker=last", "marker=e2", "startingAt=t4&direction=backward", "search=+tid:t1+b")) {
            Answer page = pod.get(FEED + "/t1?limit=2&" + filledIn(query));
            assertThat(pod.get(page.links().get("self")).text()).isEqualTo(page.text());
        }
    }

    @Test
    void startingAtTakesAnOffsetWhetherOrNotItsPlusIsEncoded() {
        String time = nine.get(3)
                .getInstant("published")
                .atOffset(ZoneOffset.ofHoursMinutes(5, 30))
                .toString();
        for (String spelling : List.of(time, Served.encoded(time))) {
            assertThat(pod.get(FEED + "/t1?limit=1&startingAt=" + spelling).ids())
                    .containsExactly(filledIn("e4"));
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            limit=0                        | limit must be a whole number from 1 to 1000
            limit=1001                     | limit
            limit=2.5                      | limit
            limit=99999999999999999999     | limit
            wait=61                        | wait must be a whole number from 0 to 60
            wait=-1                        | wait
            direction=up                   | forward or backward
            marker=1-2-3-4-5               | marker must be a UUID
            marker=%00                     | marker
            marker=%FF                     | percent-encoded
            startingAt=2026-01-31T10:00:00 | no time zone
            startingAt=2026-02-30T10:00:00Z | RFC 3339
            startingAt=t4&marker=e2        | startingAt and marker
            """)
    void aBadParameterIsNamed(String query, String message) {
        assertThat(pod.get(FEED + "/t1?" + filledIn(query)).error(400)).contains(message);
    }

    @Test
    void anUnknownMarkerSaysWhereToGoOn() {
        assertThat(pod.get(FEED + "?marker=" + UUID.randomUUID()).error(404)).contains("marker=last");
    }

    @Test
    void aPageHolds25UnlessAskedOtherwise() {
        List<String> ids = pod.publishBatch(TestEvent.users("t3", 26));
        assertThat(pod.get(FEED + "/t3").ids()).isEqualTo(Served.newestFirst(ids.subList(1, 26)));
    }

    @Test
    void aPageThatIsCutShortBySizeLinksToWhatItLeftOut() {
        List<String> ids = new ArrayList<>();
        for (int batch = 0; batch < 3; batch++) {
            List<TestEvent> events =
                    Stream.generate(() -> TestEvent.user("large")).limit(95).toList();
            List<JsonObject> entries = events.stream()
                    .map(each -> each.jsonEntry().put("summary", "x".repeat(62_000)))
                    .toList();
            pod.post(
                            Client.JSON,
                            JsonObject.of("feed", JsonObject.of("entry", entries))
                                    .encode())
                    .expect(200);
            events.forEach(event -> ids.add(event.id()));
        }
        Answer oldest = pod.get(FEED + "/large?limit=1000&marker=last");
        List<String> first = Served.newestFirst(oldest.ids());
        List<String> rest =
                Served.newestFirst(pod.get(oldest.links().get("previous")).ids());

        assertThat(first).hasSizeBetween(250, 284).isEqualTo(ids.subList(0, first.size()));
        assertThat(rest).isEqualTo(ids.subList(first.size(), ids.size()));
        assertThat(pod.history(FEED + "/large")).isEqualTo(ids);
    }

    @ParameterizedTest
    @CsvSource({"20, 20", "100, 30", "1000, 30"})
    void largeEntriesFillAPageInBothDirections(int limit, int expected) {
        String tenant = "filled" + limit;
        List<String> ids = pod.publishBatch(Stream.generate(() ->
                        TestEvent.user(tenant).withProduct("roles", "a-role-with-a-rather-long-name ".repeat(1000)))
                .limit(30)
                .toList());
        for (String from : List.of("", "&marker=last", "&direction=backward&marker=" + ids.get(29))) {
            assertThat(pod.get(FEED + "/" + tenant + "?limit=" + limit + from).ids())
                    .as(from)
                    .hasSize(expected);
        }
    }

    /** Replaces e1 to e9 with those entries' ids, and t1 to t9 with their times. */
    private static String filledIn(String text) {
        return Pattern.compile("\\b(e|(?<==)t)(\\d)\\b")
                .matcher(text)
                .replaceAll(name -> nine.get(Integer.parseInt(name.group(2)) - 1)
                        .getString(name.group(1).equals("e") ? "id" : "published"));
    }
}
