package dev.feedgate.cli;

import static dev.feedgate.cli.Run.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.feedgate.format.ServedPage;
import dev.feedgate.support.Client;
import dev.feedgate.support.FakeServer;
import dev.feedgate.support.TestPod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.json.JsonObject;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** Against a server that speaks only XML, ignores {@code wait}, and links to another host. */
class AtomHopperTest {
    private static final String ID = "urn:uuid:5b0a1c1e-7f57-4f0b-8d0c-3c2f6f1d9a01";
    private static final String ENTRY = """
            <entry xml:lang="en">
              <id> %s </id>
              <category term="type:cloudidentity.user.user.update"/>
              <title type="text">Zoë &amp; co</title>
              <author><name>Identity</name></author>
              <content type="application/xml">
                <event xmlns="http://docs.rackspace.com/core/event" xmlns:u="http://docs.rackspace.com/event/identity/user"
                       id="%s" version="1" type="UPDATE" resourceId="7" eventTime="2025-03-04T05:06:07Z">
                  <u:product serviceCode="CloudIdentity" version="1" resourceType="USER" displayName="true" migrated="1"/>
                </event>
              </content>
              <link href="http://elsewhere.invalid/entry" rel="self"/>
              <published>2025-03-04T05:06:08.000Z</published>
            </entry>""".formatted(ID, ID.substring(9));

    /** Oldest first, by id. */
    private final Map<String, String> entries = Collections.synchronizedMap(new LinkedHashMap<>());

    @AutoClose
    private final FakeServer elsewhere =
            new FakeServer((request, http) -> http.response().end());

    @AutoClose
    private final FakeServer hopper = new FakeServer(this::answer);

    private void answer(FakeServer.Request request, HttpServerRequest http) {
        List<String> ids = new ArrayList<>(List.copyOf(entries.keySet()));
        String marker = request.parameters().get("marker");
        String startingAt = request.parameters().get("startingAt");
        if (startingAt != null || !(marker == null || marker.equals("last") || ids.contains(marker))) {
            http.response().setStatusCode(404).end();
            return;
        }
        int start = marker == null ? Math.max(0, ids.size() - 1) : ids.indexOf(marker) + 1;
        List<String> page = ids.subList(start, Math.min(ids.size(), start + 2));
        Collections.reverse(page);
        http.response()
                .putHeader("Content-Type", "application/atom+xml; type=feed;charset=UTF-8")
                .end("<feed xmlns=\"http://www.w3.org/2005/Atom\"><link rel=\"previous\" href=\"" + elsewhere.url()
                        + "\"/>"
                        + "<fh:archive xmlns:fh=\"http://purl.org/syndication/history/1.0\"/>"
                        + page.stream().map(entries::get).collect(Collectors.joining()) + "</feed>");
    }

    private String addNote(int number) {
        String id = "tag:example.com,2025:Note+" + number;
        entries.put(id, "<entry><id>" + id + "</id><title>Note</title><content type=\"text\">hello</content></entry>");
        return id;
    }

    @Test
    void itsEntriesComeOutInTheJsonForm() {
        entries.put(ID, ENTRY);

        List<String> lines = Run.of("tail", hopper.url(), "--from-start", "--no-follow", "--json")
                .lines();

        assertThat(lines).map(JsonObject::new).containsExactly(new JsonObject("""
                {"entry": {
                  "@type": "http://www.w3.org/2005/Atom", "id": "%s",
                  "category": [{"term": "type:cloudidentity.user.user.update"}],
                  "title": {"@text": "Zoë & co", "type": "text"}, "author": {"name": "Identity"},
                  "content": {"event": {
                    "@type": "http://docs.rackspace.com/core/event", "id": "%s", "version": "1", "type": "UPDATE",
                    "resourceId": "7", "eventTime": "2025-03-04T05:06:07Z",
                    "product": {"@type": "http://docs.rackspace.com/event/identity/user", "serviceCode": "CloudIdentity",
                      "version": "1", "resourceType": "USER", "displayName": "true", "migrated": true}}},
                  "link": [{"href": "http://elsewhere.invalid/entry", "rel": "self"}],
                  "published": "2025-03-04T05:06:08.000Z"}}""".formatted(ID, ID.substring(9))));
    }

    @Test
    void everyBuiltInTypeReadsTheSameFromXmlAsFromJson() {
        try (TestPod pod = TestPod.onNewDatabase().start()) {
            List<JsonObject> events = IntStream.range(0, DemoEvents.TYPES)
                    .mapToObj(DemoEvents::number)
                    .toList();
            pod.post(
                            Client.JSON,
                            JsonObject.of("feed", JsonObject.of("entry", events))
                                    .encode())
                    .expect(200);

            assertThat(ServedPage.entries(
                            pod.get(Client.FEED, "Accept", Client.XML)
                                    .response()
                                    .body(),
                            null))
                    .hasSize(DemoEvents.TYPES)
                    .isEqualTo(
                            ServedPage.entries(pod.get(Client.FEED).response().body(), null));
        }
    }

    @Test
    void itIsFollowedWithoutSpinningAndWithoutItsLinks() {
        List<String> ids = new ArrayList<>(List.of(addNote(1), addNote(2), addNote(3)));

        try (Run tail = new Run().withToken("").start("tail", hopper.url(), "--from-start", "--json")) {
            eventually(() -> assertThat(hopper.requests).hasSizeGreaterThan(3));
            ids.add(addNote(4));
            tail.awaitIds(ids);
        }

        assertThat(hopper.between(1, 3)).isGreaterThan(Duration.ofMillis(950));
        assertThat(hopper.requests).allMatch(request -> request.token() == null);
        assertThat(elsewhere.requests).isEmpty();
    }

    @Test
    void its404ForATimeAfterTheLastEntryMeansNothingYet() {
        addNote(1);

        assertThat(Run.of("tail", hopper.url(), "--since", "2031-01-01T01:00:00+01:00", "--no-follow")
                        .lines())
                .isEmpty();
        assertThat(hopper.requests.get(0).parameters().get("startingAt")).isEqualTo("2031-01-01T00:00:00.000Z");
    }

    @Test
    void anEntryWithoutAnEventIsShownByItsTitle() {
        String id = addNote(1);

        assertThat(Run.of("tail", hopper.url(), "--from-start", "--no-follow").lines())
                .containsExactly("-  Note  " + id);
    }
}
