package dev.feedgate.protocol;

import static dev.feedgate.protocol.Served.event;
import static dev.feedgate.protocol.Served.product;
import static dev.feedgate.protocol.Served.terms;
import static dev.feedgate.support.Client.FEED;
import static dev.feedgate.support.Client.JSON;
import static dev.feedgate.support.Client.XML;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.feedgate.config.MessageTypeFiles;
import dev.feedgate.config.StartupException;
import dev.feedgate.support.Answer;
import dev.feedgate.support.PodBuilder;
import dev.feedgate.support.TestEvent;
import dev.feedgate.support.TestPod;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class MessageTypesTest {
    private static final Path DOCS = Path.of("docs/message-types.md");
    private static final Path EXAMPLE = Path.of("docs/examples/group-type.yaml");

    @AutoClose
    private static final TestPod pod = TestPod.onNewDatabase()
            .with("feed.messageTypes", List.of(EXAMPLE.toString()))
            .start();

    static Stream<Arguments> eachType() {
        return Stream.of(
                arguments(TestEvent.token("abc").withProduct("tenants", "t1 t2"), "token.token.delete"),
                arguments(TestEvent.trr("u1"), "user.trr_user.delete"),
                arguments(TestEvent.user(null).withProduct("roles", "a b"), "user.user.suspend"),
                arguments(update("ROLES"), "user.user.update"),
                arguments(
                        TestEvent.builtIn("idp", "IDP", "CREATE").withProduct("issuer", "https://idp.test/?a=1&b=2"),
                        "idp.idp.create"),
                arguments(
                        TestEvent.builtIn("rcn", "RCN", "UPDATE")
                                .withProduct("accounts", "1 2")
                                .withProduct("domains", "d:3"),
                        "rcn.rcn.update"));
    }

    @ParameterizedTest
    @MethodSource("eachType")
    void eachTypeIsTheSameEntryFromEitherFormat(TestEvent event, String kind) {
        JsonObject fromXml =
                pod.post(XML, event.xml(), "Accept", JSON).expect(201).entry();
        JsonObject fromJson = pod.post(event.with("id", UUID.randomUUID().toString()))
                .expect(201)
                .entry();

        assertThat(Served.content(fromXml)).isEqualTo(Served.content(fromJson));
        assertThat(terms(fromXml)).containsSequence("cloudidentity." + kind, "type:cloudidentity." + kind);
        assertThat(product(fromXml).getMap())
                .containsAllEntriesOf(product(event.jsonEntry()).getMap());
    }

    @Test
    void aBareEntryIsCompletedAfterItsOwnCategories() {
        JsonObject entry = pod.post(update("groups  password")
                        .with("tenantId", "hybrid:4711")
                        .with("dataCenter", "FRA2")
                        .withCategories("mine", "DC:fra2"))
                .expect(201)
                .entry();

        assertThat(terms(entry))
                .containsExactly(
                        "mine",
                        "DC:fra2",
                        "tid:hybrid:4711",
                        "rgn:GLOBAL",
                        "rid:resource-7",
                        "cloudidentity.user.user.update.hybrid",
                        "type:cloudidentity.user.user.update.hybrid",
                        "updatedAttributes:GROUPS PASSWORD");
        assertThat(entry.getJsonObject("title")).isEqualTo(JsonObject.of("@text", "Identity Event", "type", "text"));
        assertThat(event(entry).getMap())
                .containsAllEntriesOf(Map.of("environment", "PROD", "region", "GLOBAL", "version", "1"));
        assertThat(product(entry).getMap())
                .containsAllEntriesOf(Map.of("migrated", false, "multiFactorEnabled", false));
    }

    @Test
    void theEntryInTheDocsIsServedAsTheyShowIt() throws IOException {
        List<String> examples = Pattern.compile("(?s)```(?:xml|json)\n(.*?)```")
                .matcher(Files.readString(DOCS))
                .results()
                .map(block -> block.group(1))
                .toList();
        JsonObject shown = new JsonObject(examples.get(1).replace("https://feeds.example.com", pod.url("")))
                .getJsonObject("entry");

        assertThat(Served.content(pod.post(XML, examples.get(0), "Accept", JSON)
                        .expect(201)
                        .entry()))
                .isEqualTo(Served.content(shown));
    }

    @Test
    void aCopiedEntryGetsNoDefaultsYetShowsToItsTenant() {
        TestEvent copied = TestEvent.user("copier").withCategories("Type:cloudidentity.user.user.suspend", "rgn:LON");
        JsonObject entry = pod.post(
                        JSON,
                        JsonObject.of("entry", copied.jsonEntry().put("title", "As it was"))
                                .encode())
                .expect(201)
                .entry();

        assertThat(terms(entry)).containsExactly("Type:cloudidentity.user.user.suspend", "rgn:LON");
        assertThat(entry.getValue("title")).isEqualTo("As it was");
        assertThat(event(entry)).isEqualTo(event(copied.jsonEntry()));
        assertThat(pod.history(FEED + "/copier")).containsExactly(copied.id());
    }

    @Test
    void theGatewaySetsItsOwnPartsAndKeepsTheRest() {
        TestEvent event = TestEvent.user("t1");
        String parts = """
                <id>tag:other</id><updated>never</updated><published>1999-01-01T00:00:00Z</published>
                <link rel="self" href="https://old.test/1"/><link rel="related" href="https://old.test/2"/>
                <author><name>One</name></author><author><name>Two</name></author><summary>In short</summary>
                <category term="a" scheme="urn:s" label="A"/>""";
        JsonObject entry = pod.post(XML, event.xml().replace("<content", parts + "<content"), "Accept", JSON)
                .expect(201)
                .entry();

        assertThat(entry.getString("id")).isEqualTo(event.id());
        assertThat(entry.getInstant("published"))
                .isEqualTo(entry.getInstant("updated"))
                .isAfter("2025-01-01T00:00:00Z");
        assertThat(entry.getJsonArray("link"))
                .containsExactly(
                        JsonObject.of("href", pod.url(Served.entryOf(event.id())), "rel", "self"),
                        JsonObject.of("href", "https://old.test/2", "rel", "related"));
        assertThat(entry.getJsonArray("author"))
                .containsExactly(JsonObject.of("name", "One"), JsonObject.of("name", "Two"));
        assertThat(entry.getValue("summary")).isEqualTo("In short");
        assertThat(entry.getJsonArray("category").getJsonObject(0))
                .isEqualTo(JsonObject.of("term", "a", "scheme", "urn:s", "label", "A"));
    }

    @Test
    void oneAuthenticationMethodIsAnObjectAndUpToTenAnArray() {
        JsonObject method = JsonObject.of("values", "PASSWORD APIKEY");

        assertThat(product(trr(1, "password apikey").expect(201).entry()).getValue("tokenAuthenticatedBy"))
                .isEqualTo(method);
        assertThat(product(trr(10, "PASSWORD APIKEY").expect(201).entry()).getJsonArray("tokenAuthenticatedBy"))
                .hasSize(10)
                .containsOnly(method);
        assertThat(trr(11, "PASSWORD").error(400)).contains("0 to 10 tokenAuthenticatedBy");
        assertThat(trr(1, "").error(400)).contains("values is required", "FEDERATION");
    }

    static Stream<Arguments> invalid() {
        return Stream.of(
                arguments(TestEvent.user("bad").with("id", "7"), "event.id must be a UUID"),
                arguments(TestEvent.user("bad").with("resourceId", " "), "event.resourceId is required"),
                arguments(TestEvent.user("bad").with("type", null), "event.type is required; allowed: CREATE, UPDATE"),
                arguments(TestEvent.token("a").with("type", "CREATE"), "event.type must be DELETE"),
                arguments(
                        TestEvent.user("bad")
                                .with(
                                        "eventTime",
                                        Instant.now()
                                                .plus(Duration.ofMinutes(20))
                                                .toString()),
                        "10 minutes"),
                arguments(TestEvent.user("bad").with("eventTime", "2025-03-04T05:06:07"), "no time zone"),
                arguments(TestEvent.user("bad").with("severity", "FATAL"), "INFO, WARNING, CRITICAL"),
                arguments(TestEvent.user("bad").with("duration", "long"), "event.duration"),
                arguments(TestEvent.user("bad").with("colour", "red"), "unknown attribute 'colour'"),
                arguments(TestEvent.user("bad").withProduct("displayName", null), "product.displayName is required"),
                arguments(TestEvent.user("bad").withProduct("migrated", "maybe"), "true or false"),
                arguments(TestEvent.user("bad").withProduct("version", "3"), "1 or 2"),
                arguments(TestEvent.user("bad").withProduct("serviceCode", "Nova"), "CloudIdentity"),
                arguments(TestEvent.user("bad").withProduct("resourceType", "TOKEN"), "must be USER"),
                arguments(TestEvent.trr("u").withProduct("tokenCreationDate", null), "tokenCreationDate"),
                arguments(TestEvent.builtIn("idp", "IDP", "CREATE"), "issuer"),
                arguments(TestEvent.builtIn("server", "USER", "CREATE"), "identity/trr/user"),
                arguments(update(null), "updatedAttributes is required with the event type UPDATE"),
                arguments(update("ROLES EMAIL"), "'EMAIL'"),
                arguments(update("ROLES").with("type", "DELETE"), "allowed only with the event type UPDATE"),
                arguments(update("ROLES").withProduct("version", "1"), "unknown attribute 'updatedAttributes'"),
                arguments(TestEvent.user("bad").with("region", "FRA").withCategories("RGN:LON"), "region"),
                arguments(TestEvent.user("bad").with("dataCenter", "FRA1").withCategories("dc:FRA2"), "dataCenter"),
                arguments(
                        TestEvent.user("bad").with("region", "GLOBAL").withCategories("rgn:GLOBAL", "rgn:LON"),
                        "region"),
                arguments(TestEvent.user("bad").withCategories("rid:other"), "resourceId"),
                arguments(
                        TestEvent.user("bad").withCategories("type:cloudidentity.user.user.create"),
                        "user.user.suspend"),
                arguments(TestEvent.user("bad").withCategories("tid:BAD"), "tenantId"),
                arguments(TestEvent.token("a").withProduct("tenants", "bad").withCategories("Tid:t2"), "tenants"),
                arguments(group("UPDATE"), "product.changed is required"),
                arguments(group("CREATE").withProduct("memberCount", "many"), "whole number"));
    }

    @ParameterizedTest
    @MethodSource("invalid")
    void aBadEntryIsRefusedByFieldInBothFormats(TestEvent event, String message) {
        assertThat(pod.post(event).error(400))
                .contains(message)
                .isEqualTo(pod.post(XML, event.xml()).error(400));
        assertThat(pod.history(FEED + "/bad")).isEmpty();
    }

    @Test
    void theOperatorsTypeInTheDocsWorksLikeABuiltInOne() throws IOException {
        TestEvent event = group("update").withProduct("changed", "members").withProduct("tenants", "grouped");
        pod.post(
                        XML,
                        event.xml()
                                .replace(
                                        "/></event>",
                                        "><member userId='u1' since='2025-01-01T01:00:00+01:00'/></product></event>"))
                .expect(201);
        JsonObject entry = pod.get(FEED + "/grouped?search=(cat=changed:MEMBERS)")
                .entries()
                .get(0);

        assertThat(terms(entry)).contains("type:cloudidentity.group.group.update");
        assertThat(product(entry).getValue("managed")).isEqualTo(false);
        assertThat(product(entry).getJsonObject("member"))
                .isEqualTo(JsonObject.of("userId", "u1", "since", "2025-01-01T00:00:00Z"));
        assertThat(Files.readString(DOCS)).contains(Files.readString(EXAMPLE));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            resourceType: GROUP                      | ''                          | resourceType is required
            max: 100                                 | most: 100                   | unknown key
            type: integer                            | type: number                | memberCount.type must be one of
            default: false                           | default: perhaps            | default does not fit
            onlyWith: [UPDATE]                       | onlyWith: [RENAME]          | must be among the eventTypes
            'tenants: {list: true}'                  | 'tenants: {}'               | tenants.list must be true
            'changed:'                               | 'tid:'                      | has a meaning of its own
            'groupName:'                             | 'group name:'               | no XML name
            'groupName:'                             | 'member:'                   | has the name of an attribute
            [CREATE, UPDATE, DELETE]                 | [CREATE, UPDATE             | not valid YAML
            """)
    void aBadTypeFileStopsTheStart(String good, String bad, String message, @TempDir Path folder) throws IOException {
        Path file = Files.writeString(
                folder.resolve("types.yaml"), Files.readString(EXAMPLE).replace(good, bad));
        PodBuilder builder = TestPod.embeddedIn(folder).with("feed.messageTypes", List.of(file.toString()));

        assertThatThrownBy(() -> builder.launch().close())
                .isInstanceOf(StartupException.class)
                .hasMessageContainingAll(file.toString(), message);
    }

    @Test
    void anOperatorMayNotDeclareATypeTwice() {
        assertThatThrownBy(() -> MessageTypeFiles.load(List.of(EXAMPLE, EXAMPLE)))
                .hasMessageContaining("declared already");
    }

    private static TestEvent update(String attributes) {
        return TestEvent.user("t1")
                .with("type", "UPDATE")
                .withProduct("version", "2")
                .withProduct("updatedAttributes", attributes);
    }

    private static TestEvent group(String type) {
        return TestEvent.of("https://example.com/event/identity/group", "GROUP", type)
                .withProduct("groupName", "Night shift");
    }

    private static Answer trr(int methods, String values) {
        String children = ("<tokenAuthenticatedBy values='" + values + "'/>").repeat(methods);
        return pod.post(
                XML,
                TestEvent.trr("u1").xml().replace("/></event>", ">" + children + "</product></event>"),
                "Accept",
                JSON);
    }
}
