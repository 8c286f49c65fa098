package dev.feedgate.protocol;

import static dev.feedgate.support.Client.FEED;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.feedgate.support.Answer;
import dev.feedgate.support.Client;
import dev.feedgate.support.PodBuilder;
import dev.feedgate.support.TestEvent;
import dev.feedgate.support.TestPod;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.net.URI;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class RoutesTest {
    @AutoClose
    private static final TestPod pod = TestPod.onNewDatabase().start();

    private static final String id = pod.publish(TestEvent.user("t1")).get(0);

    static Stream<String> readable() {
        return Stream.of(FEED, FEED + "/t1", Served.entryOf(id), FEED + "/t1/entries/" + id, "/t1");
    }

    @ParameterizedTest
    @MethodSource("readable")
    void aTrailingSlashChangesNothingAndHeadLeavesOutOnlyTheBody(String path) {
        Answer plain = pod.get(path).expect(200);
        Answer head = pod.send("HEAD", path, null, "X-Auth-Token", PodBuilder.SERVICE, "Accept", Client.JSON);

        assertThat(pod.get(path + "/").text()).isEqualTo(plain.text());
        assertThat(head.expect(200).text()).isEmpty();
        for (String header : List.of("Content-Type", "Content-Length", "ETag", "Link")) {
            assertThat(head.header(header)).isEqualTo(plain.header(header));
        }
    }

    @ParameterizedTest
    @MethodSource("readable")
    void anotherMethodIsToldWhatIsAllowed(String path) {
        boolean takesEntries = path.equals(FEED);
        for (String method : List.of("PUT", "DELETE", "OPTIONS", takesEntries ? "PATCH" : "POST")) {
            Answer answer = pod.send(method, path, new byte[3], "X-Auth-Token", PodBuilder.PUBLISHER);
            assertThat(answer.error(405)).contains(method);
            assertThat(answer.header("Allow")).isEqualTo(takesEntries ? "GET, HEAD, POST" : "GET, HEAD");
        }
    }

    @Test
    void publishingTakesATrailingSlashToo() {
        pod.send(
                        "POST",
                        FEED + "/",
                        TestEvent.user("t2").xml().getBytes(UTF_8),
                        "X-Auth-Token",
                        PodBuilder.PUBLISHER,
                        "Content-Type",
                        Client.XML)
                .expect(201);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "/identity/events//",
                "/identity/eventsx",
                "/identity/uix",
                "/identity/events/t1/x",
                "/identity/events/t1/entries/a/b",
                "/a/b"
            })
    void anotherPathSaysWhereTheFeedIs(String path) {
        assertThat(pod.get(path).error(404)).contains(FEED);
        pod.send("PUT", path, null).error(404);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "hybrid:4711",
                "a/b",
                "a b",
                "a+b",
                "100%",
                "%41",
                "a?b#c&d",
                "Zoë😀",
                "<\"'>",
                "\\",
                "entries",
                "last",
                "..",
                "NULL"
            })
    void aTenantIdIsAnyText(String tenant) {
        String own = pod.publish(TestEvent.user(tenant)).get(0);
        Answer page = pod.get(Served.feedOf(tenant).replace(".", "%2E"));
        String self =
                page.entries().get(0).getJsonArray("link").getJsonObject(0).getString("href");

        assertThat(page.ids()).containsExactly(own);
        assertThat(pod.get(URI.create(page.links().get("last")).normalize().toString())
                        .ids())
                .containsExactly(own);
        assertThat(self).startsWith(page.links().get("current") + "/entries/");
        assertThat(Served.event(pod.get(self).expect(200).entry()).getString("tenantId"))
                .isEqualTo(tenant);
    }

    @Test
    void aTenantIdIsCaseSensitiveAndHasAtMost255Characters() throws IOException {
        assertThat(pod.get(FEED + "/T1").ids()).isEmpty();
        assertThat(pod.get(FEED + "/%741").ids()).containsExactly(id);
        assertThat(pod.get(Served.feedOf("é".repeat(255))).ids()).isEmpty();
        for (String tenant : List.of("x".repeat(256), "%00", "%zz", "%C3", "%")) {
            Http1.Reply reply = Http1.get(pod, FEED + "/" + tenant, "Host: feeds.test");
            assertThat(reply.status()).isEqualTo(400);
            assertThat(reply.body()).contains("tenant id");
        }
    }

    @Test
    void anEntryIdHasSeveralSpellings() {
        for (String spelling :
                List.of(id, Served.encoded(id), id.toUpperCase(Locale.ROOT), id.substring("urn:uuid:".length()))) {
            assertThat(pod.get(Served.entryOf(spelling)).expect(200).entry().getString("id"))
                    .isEqualTo(id);
            assertThat(pod.get(FEED + "/t1?direction=backward&marker=" + spelling)
                            .ids())
                    .containsExactly(id);
        }
        assertThat(pod.get(Served.entryOf("urn:uuid:7")).error(400)).contains("UUID");
        pod.get(Served.entryOf(UUID.randomUUID().toString())).error(404);
    }

    @Test
    void theCatalogLinksTheFeed() {
        Answer xml = pod.get("/t1", "Accept", "*/*").expect(200);
        JsonObject workspace = pod.get("/")
                .json()
                .getJsonObject("service")
                .getJsonArray("workspace")
                .getJsonObject(0);

        assertThat(xml.header("Content-Type")).startsWith("application/atomsvc+xml");
        assertThat(xml.xml()
                        .getElementsByTagNameNS("http://www.w3.org/2007/app", "collection")
                        .item(0)
                        .getAttributes()
                        .getNamedItem("href")
                        .getNodeValue())
                .isEqualTo(pod.url(FEED + "/t1"));
        assertThat(workspace.getJsonObject("collection").getString("href")).isEqualTo(pod.url(FEED));
    }

    @Test
    void linksFollowTheHostAndOneHostDoesNotSeeAnothersFromTheCache() throws IOException {
        for (String host : List.of("one.test", "other.test:81", "[::1]:8080")) {
            assertThat(Http1.get(pod, FEED + "/t1", "Host: " + host).body())
                    .contains("http://" + host + FEED + "/t1/entries/" + id);
        }
        assertThat(Http1.get(pod, FEED, "Host: a\"><b").status()).isEqualTo(400);
        assertThat(Http1.get(pod, FEED).status()).isEqualTo(400);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "Host: a b\r\n",
                "Host: %\r\n",
                "Host: a%zz:x\r\n",
                "Host: [\r\n",
                "Host: é\r\n",
                "Host: \r\n"
            })
    void aMissingOrBadHostMattersOnlyWhereALinkIsBuilt(String host) throws IOException {
        assertThat(anonymous("GET " + FEED + "/t1", host).status()).isEqualTo(401);
        assertThat(anonymous("PUT " + FEED, host).status()).isEqualTo(405);
        assertThat(anonymous("GET /a/b", host).status()).isEqualTo(404);
        assertThat(anonymous("GET /identity/ui/icon.svg", host).status()).isEqualTo(200);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                FEED + "/%zz",
                FEED + "/t1?limit=%",
                FEED + "/t1/entries/%?%=%",
                "/%",
                FEED + "/..",
                "http://feeds.test" + FEED
            })
    void accessIsDecidedBeforeAnythingIsDecoded(String target) throws IOException {
        assertThat(anonymous("GET " + target, "Host: feeds.test\r\n").status()).isEqualTo(401);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "*",
                "t1",
                "?x",
                "feeds.test:80",
                "//",
                "/" + FEED,
                FEED + "/t2/../t1",
                "/identity/./events",
                "/identity/%65vents",
                "/identity/ui/%zz",
                "/identity/ui/../events"
            })
    void anOddTargetGetsTheUsual404(String target) throws IOException {
        Http1.Reply reply = Http1.get(pod, target, "Host: feeds.test");
        assertThat(reply.status()).isEqualTo(404);
        assertThat(reply.body()).contains("the feed is at");
    }

    private static Http1.Reply anonymous(String methodAndTarget, String headers) throws IOException {
        try (Http1 connection = new Http1(pod)) {
            return connection
                    .send(methodAndTarget + " HTTP/1.1\r\n" + headers + "\r\n")
                    .reply();
        }
    }

    @Test
    void aReaderOfHttp10NeedsNoHost() throws IOException {
        try (Http1 connection = new Http1(pod)) {
            connection.send("GET " + FEED + "/t1 HTTP/1.0\r\nX-Auth-Token: " + PodBuilder.SERVICE + "\r\n\r\n");
            assertThat(connection.reply().body()).contains(pod.url(FEED + "/t1/entries/" + id));
        }
    }
}
