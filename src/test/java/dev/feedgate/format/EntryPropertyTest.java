package dev.feedgate.format;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.feedgate.config.MessageTypeFiles;
import dev.feedgate.feed.EntryRules;
import dev.feedgate.feed.Refusal;
import dev.feedgate.support.TestEvent;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.json.JsonObject;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.From;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.Size;

class EntryPropertyTest {
    private static final EntryRules RULES = new EntryRules(MessageTypeFiles.load(List.of()), true, Clock.systemUTC());

    private static final List<String> SPLINTERS = List.of(
            "<",
            ">",
            "/>",
            "</",
            "\"",
            "'",
            "&",
            "&#0;",
            "&#x110000;",
            "&e;",
            "<!--",
            "<![CDATA[",
            "]]>",
            "<?xml version='1.1'?>",
            "<?",
            "<!DOCTYPE a [",
            " xmlns=''",
            " xmlns:a='b'",
            " a:b='c'",
            "<entry>",
            "<title/>",
            "{",
            "}",
            "[",
            "]",
            "[[]]",
            "{}",
            ",",
            ":",
            "null",
            "1e999",
            "\\",
            "\\ud800",
            "\"@type\":{},",
            "\"entry\":[",
            "\"product\":1,",
            "\0",
            "\uFEFF",
            "\uFFFF",
            " ",
            "");

    @Provide
    Arbitrary<String> text() {
        return Arbitraries.of(
                        "a", "Z", "0", " ", "\t", "\n", "\r", "<", ">", "&", "&amp;", "]]>", "\"", "'", "\\", "/", "é",
                        "\u0085", "\u2028", "\uFFFD", "😀")
                .list()
                .ofMaxSize(12)
                .map(parts -> "x" + String.join("", parts) + "y");
    }

    @Property(seed = "7310", tries = 300)
    void textSurvivesBothFormatsAndAServedEntryIsPublishedUnchanged(
            @ForAll @Size(4) List<@From("text") String> texts, @ForAll Random random) {
        TestEvent event = event(random)
                .with("resourceName", texts.get(0))
                .with("tenantId", texts.get(1))
                .withCategories(texts.get(2));
        JsonObject sent = event.jsonEntry()
                .put("summary", texts.get(3))
                .put("author", JsonObject.of("name", texts.get(0)))
                .put("link", List.of(JsonObject.of("href", texts.get(1))));
        PreparedEntry entry = read(JsonObject.of("entry", sent).encode(), Format.JSON);
        JsonObject served = new JsonObject(serve(entry, Format.JSON)).getJsonObject("entry");

        assertThat(read(event.xml(), Format.XML)).isEqualTo(read(event.json(), Format.JSON));
        assertThat(read(serve(entry, Format.XML), Format.XML)).isEqualTo(entry);
        assertThat(read(serve(entry, Format.JSON), Format.JSON)).isEqualTo(entry);
        assertThat(entry.tenants().unpack()).contains(texts.get(1));
        assertThat(served.getJsonObject("content").getJsonObject("event").getString("resourceName"))
                .isEqualTo(texts.get(0));
        assertThat(served.getJsonArray("category")).contains(JsonObject.of("term", texts.get(2)));
        assertThat(served.getString("summary")).isEqualTo(texts.get(3));
    }

    @Property(seed = "9054", tries = 4000)
    void aDamagedDocumentGivesEntriesOrARefusal(@ForAll Format format, @ForAll boolean batch, @ForAll Random random) {
        TestEvent event = event(random).withCategories("red");
        String single = serve(read(event.json(), Format.JSON), format);
        String several = format == Format.XML
                ? TestEvent.xmlBatch(List.of(event, event))
                : TestEvent.jsonBatch(List.of(event, event));
        StringBuilder document = new StringBuilder(batch ? several : single);
        for (int left = 1 + random.nextInt(2); left > 0; left--) {
            int at = random.nextInt(document.length() + 1);
            int removed = List.of(0, 0, 1, 12, 9999).get(random.nextInt(5));
            document.replace(at, at + removed, SPLINTERS.get(random.nextInt(SPLINTERS.size())));
        }
        givesEntriesOrARefusal(document.toString().getBytes(UTF_8), format);
    }

    @Property(seed = "1126", tries = 1000)
    void anyBytesGiveEntriesOrARefusal(@ForAll byte[] body, @ForAll Format format) {
        givesEntriesOrARefusal(body, format);
    }

    private static void givesEntriesOrARefusal(byte[] body, Format format) {
        boolean single = Submission.beginsAnEntry(body, format, null);
        Submission submission;
        try {
            submission = Submission.read(body, format, null, RULES);
        } catch (Refusal refusal) {
            assertThat(refusal.status()).isEqualTo(400);
            assertThat(refusal.getMessage()).isNotBlank().doesNotContain("Exception", "com.fasterxml", "com.ctc", "`");
            return;
        }
        assertThat(submission.batch()).isNotEqualTo(single);
        for (PreparedEntry entry : submission.entries()) {
            assertThat(read(serve(entry, Format.XML), Format.XML)).isEqualTo(entry);
        }
    }

    private static TestEvent event(Random random) {
        List<TestEvent> events = List.of(
                TestEvent.token("abc").withProduct("tenants", "t1 <t2>"),
                TestEvent.trr("u1").with("startTime", "2025-01-01T01:00:00.120+01:00"),
                TestEvent.user("t1").withProduct("migrated", "True").withCategories("rgn:FRA"),
                TestEvent.user("hybrid:1")
                        .with("type", "UPDATE")
                        .withProduct("version", "2")
                        .withProduct("updatedAttributes", "roles GROUPS"),
                TestEvent.builtIn("idp", "IDP", "DELETE").withProduct("issuer", "https://idp.test/?a&b"),
                TestEvent.builtIn("rcn", "RCN", "UPDATE").with("region", "FRA").withProduct("domains", "1 2"));
        TestEvent event = events.get(random.nextInt(events.size()));
        return event.with("id", new UUID(random.nextLong(), random.nextLong()).toString());
    }

    private static PreparedEntry read(String document, Format format) {
        return Submission.read(document.getBytes(UTF_8), format, null, RULES)
                .entries()
                .get(0);
    }

    private static String serve(PreparedEntry entry, Format format) {
        Buffer whole = Buffer.buffer();
        Documents.entry(format, "https://feeds.test/identity/events", entry.stored(Instant.EPOCH, format))
                .chunks()
                .forEach(whole::appendBuffer);
        return whole.toString(UTF_8);
    }
}
