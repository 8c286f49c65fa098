package dev.feedgate.protocol;

import static dev.feedgate.support.Client.FEED;
import static dev.feedgate.support.Client.JSON;
import static dev.feedgate.support.Client.XML;
import static org.assertj.core.api.Assertions.assertThat;

import dev.feedgate.support.Answer;
import dev.feedgate.support.PodBuilder;
import dev.feedgate.support.TestDatabase;
import dev.feedgate.support.TestEvent;
import dev.feedgate.support.TestPod;
import io.vertx.core.json.JsonObject;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Formats, errors and validators, on two pods of one deployment that differ in their settings. */
class AnswersTest {
    private static final String PUBLIC_URL = "https://feeds.test/gateway";
    private static final TestDatabase database = TestDatabase.create();

    @AutoClose
    private static final TestPod pod =
            TestPod.on(database).with("http.publicUrl", PUBLIC_URL).start();

    @AutoClose
    private static final TestPod strict = TestPod.on(database)
            .with("http.publicUrl", PUBLIC_URL + "/")
            .with("http.requireAccept", true)
            .with("feed.listedTenants", false)
            .start();

    private static final String id = pod.publish(TestEvent.user("t1")).get(0);

    @ParameterizedTest
    @ValueSource(strings = {XML, "application/xml", "text/xml", JSON, "application/json"})
    void anAnswerOrAnErrorHasTheTypeAskedFor(String type) {
        for (String target : List.of(FEED + "/t1", Served.entryOf(id), FEED + "?limit=0")) {
            Answer answer = pod.get(target, "Accept", type);
            assertThat(answer.header("Content-Type")).isEqualTo(type + "; charset=utf-8");
            assertThat(answer.text()).startsWith(type.endsWith("json") ? "{" : "<?xml");
            assertThat(answer.header("X-Request-Id")).isNotBlank();
        }
    }

    @Test
    void whatIsNotServedGets406InXml() {
        assertThat(pod.get(FEED, "Accept", "text/html").error(406)).contains(XML, JSON, "text/event-stream");
        assertThat(pod.get(Served.entryOf(id), "Accept", "text/event-stream").error(406))
                .doesNotContain("event-stream");
    }

    @Test
    void anErrorKeepsTheCallersTextAsText() {
        String target = FEED + "?direction=" + Served.encoded("<b>&\"\\\0é");
        assertThat(pod.get(target, "Accept", XML).error(400))
                .endsWith("'<b>&\"\\?é'")
                .isEqualTo(pod.get(target).error(400));
        assertThat(pod.get(target).json().getJsonObject("error").getString("@type"))
                .isEqualTo("http://abdera.apache.org");
    }

    @Test
    void acceptIsOptionalUnlessASettingRequiresItOfReads() {
        assertThat(pod.send("GET", FEED, null, "X-Auth-Token", PodBuilder.SERVICE)
                        .expect(200)
                        .header("Content-Type"))
                .startsWith(XML);
        assertThat(strict.send("GET", FEED, null, "X-Auth-Token", PodBuilder.SERVICE)
                        .error(400))
                .contains("Accept");
        strict.send("GET", FEED, null).error(401);
        strict.get(FEED, "Accept", "*/*").expect(200);
        strict.post(TestEvent.user("t2")).expect(201);
    }

    @Test
    void listedTenantsIsDecidedWhenAnEntryIsPublished() {
        List<String> listed = pod.publish(TestEvent.token("a").withProduct("tenants", "t3"));
        List<String> unlisted =
                strict.publish(TestEvent.token("b").with("tenantId", "t4").withProduct("tenants", "t3"));

        assertThat(strict.history(FEED + "/t3")).isEqualTo(listed);
        assertThat(strict.history(FEED + "/t4")).isEqualTo(unlisted);
    }

    @Test
    void aPageHasItsHeadAndAnEmptyOneNoEntryKey() {
        JsonObject feed = pod.get(FEED + "/t1").json().getJsonObject("feed");
        JsonObject entry = feed.getJsonArray("entry").getJsonObject(0);
        JsonObject empty = pod.get(FEED + "/t1?marker=" + id).json().getJsonObject("feed");

        assertThat(empty.fieldNames()).containsExactly("@type", "id", "title", "author", "updated", "link");
        assertThat(empty.getString("id")).isEqualTo(feed.getString("id"));
        assertThat(pod.get(FEED).json().getJsonObject("feed").getString("id")).isNotEqualTo(feed.getString("id"));
        assertThat(empty.getString("updated")).isEqualTo("1970-01-01T00:00:00.000Z");
        assertThat(feed.getJsonObject("title").getMap()).isEqualTo(Map.of("@text", "identity/events", "type", "text"));
        assertThat(feed.getString("updated"))
                .isEqualTo(entry.getString("published"))
                .matches("[\\d-]{10}T[\\d:]{8}\\.\\d{3}Z");
        assertThat(entry.fieldNames()).doesNotContain("@type");
        assertThat(pod.get(FEED + "/t1").links().values()).allMatch(link -> link.startsWith(PUBLIC_URL + FEED + "/t1"));
    }

    @Test
    void everyPodGivesTheSameBytesAndTagAndATagBelongsToOneFormat() {
        for (String target : List.of(FEED + "/t1", FEED + "/empty", Served.entryOf(id))) {
            Answer json = pod.get(target);
            String tag = json.header("ETag");

            assertThat(strict.get(target).text()).isEqualTo(json.text());
            assertThat(strict.get(target).header("ETag")).isEqualTo(tag).matches("W/\"[^\"]+\"");
            assertThat(json.header("Cache-Control")).isEqualTo("private, no-cache");
            assertThat(json.header("Vary")).contains("Accept,", "Accept-Encoding");
            for (String condition : List.of(tag, tag.substring(2), "\"other\", " + tag, "*")) {
                assertThat(pod.get(target, "If-None-Match", condition)
                                .expect(304)
                                .header("ETag"))
                        .isEqualTo(tag);
            }
            pod.get(target, "If-None-Match", "W/\"other\"").expect(200);
            pod.get(target, "If-None-Match", tag, "Accept", XML).expect(200);
        }
    }

    @Test
    void aTagHoldsUntilItsOwnFeedChanges() {
        String tag = pod.get(FEED + "/t5").header("ETag");
        pod.publish(TestEvent.user("t6"));
        pod.get(FEED + "/t5", "If-None-Match", tag).expect(304);
        List<String> added = pod.publish(TestEvent.user("t5"));
        assertThat(pod.get(FEED + "/t5", "If-None-Match", tag).ids()).isEqualTo(added);
    }

    /** Noise does not compress, so the larger page takes several chunks both plain and zipped. */
    @ParameterizedTest
    @ValueSource(ints = {0, 1, 150})
    void aPageIsGzippedOnRequest(int entries) throws IOException {
        Random random = new Random(entries);
        byte[] noise = new byte[1500];
        pod.publishBatch(Stream.generate(() -> {
                    random.nextBytes(noise);
                    return TestEvent.user("zip" + entries)
                            .with("resourceURI", Base64.getEncoder().encodeToString(noise));
                })
                .limit(entries)
                .toList());
        String target = FEED + "/zip" + entries + "?limit=1000";
        Answer plain = pod.get(target, "Accept-Encoding", "gzip;q=0, br");
        Answer zipped = pod.get(target, "Accept-Encoding", "deflate, GZIP");

        assertThat(plain.ids()).hasSize(entries);
        assertThat(zipped.header("Content-Encoding")).isEqualTo("gzip");
        try (InputStream unzipped =
                new GZIPInputStream(new ByteArrayInputStream(zipped.response().body()))) {
            assertThat(unzipped.readAllBytes()).isEqualTo(plain.response().body());
        }
    }
}
