package dev.feedgate.protocol;

import static dev.feedgate.support.Client.FEED;
import static dev.feedgate.support.Client.JSON;
import static dev.feedgate.support.Client.XML;
import static org.assertj.core.api.Assertions.assertThat;

import dev.feedgate.config.Settings;
import dev.feedgate.support.PodBuilder;
import dev.feedgate.support.TestEvent;
import dev.feedgate.support.TestPod;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Messages as real identity services send them. */
class FieldMessagesTest {
    @AutoClose
    private static final TestPod POD = TestPod.onNewDatabase().start();

    @Test
    void theLongestTokenCanBeInvalidatedFoundAndCopied() {
        String token = "gAAAAA" + "Xy".repeat(4093);
        TestEvent original = TestEvent.token(token);
        POD.publish(original, TestEvent.token(token.substring(1)));
        String copyId = UUID.randomUUID().toString();
        String copy = POD.get(FEED + "/entries/" + original.id(), "Accept", XML)
                .text()
                .replace(original.id(), "urn:uuid:" + copyId)
                .replace(original.id().substring("urn:uuid:".length()), copyId);
        POD.post(XML, copy).expect(201);

        assertThat(event(original).getString("resourceId")).isEqualTo(token);
        assertThat(POD.get(FEED + "?search=(cat=rid:" + token + ")", "Accept", JSON)
                        .ids())
                .containsExactly("urn:uuid:" + copyId, original.id());
    }

    @Test
    void onlyATokenMayBeThatLong() {
        assertThat(POD.post(TestEvent.token("x".repeat(8193))).error(400)).contains("resourceId", "8192");
        assertThat(POD.post(TestEvent.trr("x".repeat(256))).error(400)).contains("resourceId", "255");
        assertThat(POD.post(TestEvent.token("x").withCategories("rid:" + "y".repeat(300)))
                        .error(400))
                .contains("contradicts");
    }

    @Test
    void anItemThatAListRepeatsCountsOnce() {
        String thousand = IntStream.range(0, 1000).mapToObj(i -> "n" + i).collect(Collectors.joining(" "));
        List<String> ids = POD.publish(TestEvent.trr("u1").withProduct("tenants", thousand + " " + thousand));

        assertThat(POD.history(FEED + "/n999")).isEqualTo(ids);
        assertThat(POD.post(TestEvent.trr("u1").withProduct("tenants", thousand + " n1 more"))
                        .error(400))
                .contains("tenants has 1001 items");
    }

    @Test
    void aRecordMayNameEveryMethodOfAuthentication() {
        TestEvent record = TestEvent.trr("u1");
        String methods = "<tokenAuthenticatedBy values='otppasscode Impersonation FEDERATED'/>";
        POD.post(XML, record.xml().replace("/></event>", ">" + methods + "</product></event>"))
                .expect(201);

        assertThat(event(record).getJsonObject("product").getJsonObject("tokenAuthenticatedBy"))
                .isEqualTo(JsonObject.of("values", "OTPPASSCODE IMPERSONATION FEDERATED"));
    }

    @Test
    void aParentTenantIsKeptAndDoesNotSeeTheEntry() {
        TestEvent child = TestEvent.user("child").with("parentTenantId", "parent");
        POD.publish(child);

        assertThat(event(child).getString("parentTenantId")).isEqualTo("parent");
        assertThat(POD.history(FEED + "/parent")).isEmpty();
    }

    @Test
    void theLanguageAndTheBaseAreDroppedFromAnyElement() {
        String xml = TestEvent.user("t1")
                .xml()
                .replaceAll("<(entry|content|event|product)\\b", "$0 xml:lang='en' xml:base='https://base.example/'");
        String json = TestEvent.user("t1").json().replaceAll("\"(entry|event)\":\\{", "$0\"xml:lang\":\"en\",");
        assertThat(List.of(xml, json)).allMatch(sent -> sent.contains("xml:lang"));

        assertThat(POD.post(XML, xml).expect(201).text()).doesNotContain("xml:lang", "base.example");
        assertThat(POD.post(JSON, json).expect(201).text()).doesNotContain("xml:lang");
    }

    @Test
    void anOperatorsTypeReplacesTheBuiltInOne(@TempDir Path folder) throws IOException {
        Path file = Files.writeString(folder.resolve("types.yaml"), """
                types:
                  - namespace: http://docs.rackspace.com/event/identity/user
                    version: 1
                    resourceType: USER
                    eventTypes: [SUSPEND]
                    attributes: {displayName: {}, floor: {required: true}}
                """);
        PodBuilder settings = TestPod.onNewDatabase().with("feed.messageTypes", List.of(file.toString()));
        try (TestPod pod = settings.start()) {
            pod.publish(
                    TestEvent.user("t1").withProduct("floor", "3"),
                    TestEvent.user("t1").withProduct("version", "2"));
            assertThat(pod.post(TestEvent.user("t1")).error(400)).contains("floor is required");
        }
        assertThat(Settings.parse(settings.yaml(), Map.of()).warnings())
                .singleElement()
                .asString()
                .contains("lacks its 'revokes: user'");
    }

    private static JsonObject event(TestEvent sent) {
        return POD.get(FEED + "/entries/" + sent.id(), "Accept", JSON)
                .entry()
                .getJsonObject("content")
                .getJsonObject("event");
    }
}
