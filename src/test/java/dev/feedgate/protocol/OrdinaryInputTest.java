package dev.feedgate.protocol;

import static dev.feedgate.support.Client.JSON;
import static dev.feedgate.support.Client.XML;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.feedgate.support.TestEvent;
import dev.feedgate.support.TestPod;
import io.vertx.core.json.JsonObject;
import java.nio.charset.Charset;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Input as people save and type it gives the same entry as clean input, or a refusal that names the cause. */
class OrdinaryInputTest {
    private static final String MARK = "\uFEFF";

    @AutoClose
    private static final TestPod pod = TestPod.onNewDatabase().start();

    private static final JsonObject expected =
            Served.content(pod.post(clean()).expect(201).entry());

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
    void unicodeWithOrWithoutItsMark(String encoding) {
        for (String mark : List.of(MARK, "")) {
            assertClean(XML, (mark + declaration(encoding) + clean().xml()).getBytes(Charset.forName(encoding)));
            assertClean(JSON, (mark + clean().json()).getBytes(Charset.forName(encoding)));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"ISO-8859-1", "windows-1252", "IBM850", "GB18030"})
    void aLegacyEncodingThatIsNamed(String encoding) {
        Charset charset = Charset.forName(encoding);
        assertClean(XML, ("\r\n\r\n" + declaration(encoding) + clean().xml()).getBytes(charset));
        assertClean("text/xml; charset=" + encoding, clean().xml().getBytes(charset));
        assertClean(JSON + ";Charset=\"" + encoding + "\"", clean().json().getBytes(charset));
    }

    @ParameterizedTest
    @ValueSource(strings = {"\n", "\r\n", "\r"})
    void anyLineEnds(String end) {
        assertClean(
                XML,
                (end
                                + declaration("utf-8")
                                + end
                                + clean().xml().replace("><", ">" + end + "\t<").replace("a b", "a" + end + "b")
                                + end)
                        .getBytes(UTF_8));
        assertClean(
                JSON, (end + new JsonObject(clean().json()).encodePrettily().replace("\n", end) + end).getBytes(UTF_8));
    }

    @Test
    void commentsInstructionsAndPrefixes() {
        String xml = clean().xml()
                .replaceAll("<(/?)(entry|content)", "<$1a:$2")
                .replaceFirst("xmlns=", "xmlns:a=")
                .replace("<product xmlns=", "<!-- why --><p:product xmlns:p=")
                .replace("<a:content", "<a:title> Identity <!-- x --><![CDATA[Event]]>\n</a:title><?note?><a:content");
        assertClean(XML, ("<?xml-stylesheet href='a.css'?><!-- first -->" + xml + "<!-- last -->").getBytes(UTF_8));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            event   | type        | ' suspend '
            event   | tenantId    | ' t1 '
            event   | severity    | Info
            event   | environment | prod
            event   | region      | ''
            event   | endTime     | ' '
            event   | eventTime   | 2025-03-04T10:36:07+05:30
            event   | eventTime   | 2025-03-03T21:06:07-0800
            event   | eventTime   | 2025-03-04 05:06:07.000z
            product | migrated    | TRUE
            product | migrated    | 1
            product | roles       | '  a \t b '
            product | groups      | ''
            product | version     | ' 1 '
            product | resourceType | user
            """)
    void aValueAsItIsTyped(String owner, String name, String value) {
        Supplier<TestEvent> event =
                () -> owner.equals("event") ? clean().with(name, value) : clean().withProduct(name, value);
        assertClean(XML, event.get().xml().getBytes(UTF_8));
        assertClean(JSON, event.get().json().getBytes(UTF_8));
    }

    @ParameterizedTest
    @CsvSource({"Stage, STAGE", "Sandbox, Sandbox"})
    void onlyAWellKnownEnvironmentIsRespelt(String sent, String served) {
        JsonObject entry =
                pod.post(clean().with("environment", sent)).expect(201).entry();
        assertThat(Served.event(entry).getString("environment")).isEqualTo(served);
    }

    @Test
    void anIdInCapitalsIsTheSameId() {
        String id = UUID.randomUUID().toString();
        assertClean(XML, clean().with("id", id.toUpperCase(Locale.ROOT)).xml().getBytes(UTF_8));
        pod.post(clean().with("id", id)).expect(409);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            "a b"          | ["a", " b ", null]
            "true"         | true
            "version":"1"  | "version":1
            "version":"1"  | "version":1.0
            "roles"        | "groups":null,"roles"
            "roles"        | "groups":[],"roles"
            "category":[]  | "category":null,"title":null,"link":[]
            ë              | \\u00eb
            """)
    void jsonInItsOwnTypes(String plain, String typed) {
        assertThat(clean().json()).contains(plain);
        assertClean(JSON, clean().json().replace(plain, typed).getBytes(UTF_8));
    }

    static Stream<Arguments> refused() {
        String xml = clean().xml();
        String json = clean().json();
        return Stream.of(
                arguments(XML, "", "empty"),
                arguments(
                        XML,
                        "\n\n" + declaration("UTF-8") + "\n" + xml.replace("</content>", "\n</contents>"),
                        "line 5, column"),
                arguments(XML, json, "not well-formed at line 1, column 1"),
                arguments(XML, "<!DOCTYPE entry [<!ENTITY e 'x'>]>" + xml, "DOCTYPE"),
                arguments(XML, xml + xml, "not well-formed"),
                arguments(XML, xml.replace("roles=", "roles='c' roles="), "Duplicate attribute"),
                arguments(XML, xml.replace("<content", "<colour/><content"), "unknown element 'colour'"),
                arguments(XML, "<entry/>", "namespace"),
                arguments(XML, declaration("UTF-16") + xml, "not in the stated encoding"),
                arguments(XML, declaration("runic") + xml, "'runic' is unknown"),
                arguments(XML + "; charset=ISO-8859-1", declaration("UTF-8") + xml, "ambiguous"),
                arguments(JSON, "{\n\"entry\": {,}}", "line 2, column"),
                arguments(JSON, json + json, "more follows"),
                arguments(JSON, "[" + json + "]", "must be {\"entry\""),
                arguments(JSON, "{\"entry\":" + "{\"a\":".repeat(5000), "depth"),
                arguments(JSON, json.replace("\"roles\"", "\"roles\":null,\"roles\""), "given twice"),
                arguments(JSON, json.replace("\"a b\"", "[\"a b\"]"), "ambiguous"),
                arguments(JSON, json.replace("\"t1\"", "[\"t1\",\"t2\"]"), "tenantId takes one value"),
                arguments(JSON, json.replace("[]", "[\"red\"]"), "category may not hold text"),
                arguments(JSON, json.replace("ë", "\\u0000"), "displayName holds the character U+0000"),
                arguments(JSON, json.replace("ë", "\\ud800"), "U+D800"));
    }

    @ParameterizedTest(name = "{2}")
    @MethodSource("refused")
    void whatIsMalformedOrAmbiguousSaysSo(String type, String body, String message) {
        assertThat(pod.post(type, body).error(400)).contains(message);
    }

    @Test
    void bytesThatAreNotInTheEncodingAreNeverReplaced() {
        assertThat(pod.postAsync(XML, clean().xml().getBytes(ISO_8859_1)).join().error(400))
                .contains("0xEB", "UTF-8");
        assertThat(pod.post(JSON + "; charset=us-ascii", clean().json()).error(400))
                .contains("0xC3", "US-ASCII");
    }

    private static TestEvent clean() {
        return TestEvent.user("t1")
                .with("severity", "INFO")
                .withProduct("displayName", "Zoë Müller")
                .withProduct("roles", "a b")
                .withProduct("migrated", "true");
    }

    private static String declaration(String encoding) {
        return "<?xml version='1.0' encoding='" + encoding + "'?>";
    }

    private static void assertClean(String type, byte[] body) {
        assertThat(Served.content(pod.postAsync(type, body, "Accept", JSON)
                        .join()
                        .expect(201)
                        .entry()))
                .isEqualTo(expected);
    }
}
