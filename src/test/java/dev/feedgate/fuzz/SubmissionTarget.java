package dev.feedgate.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.feedgate.config.MessageTypeFiles;
import dev.feedgate.feed.EntryRules;
import dev.feedgate.feed.Refusal;
import dev.feedgate.format.Documents;
import dev.feedgate.format.Format;
import dev.feedgate.format.PreparedEntry;
import dev.feedgate.format.Submission;
import dev.feedgate.support.TestEvent;
import io.vertx.core.buffer.Buffer;
import java.io.ByteArrayInputStream;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import javax.xml.parsers.DocumentBuilderFactory;

/** Entries and batches. What is accepted must be served well-formed in both formats, and publish again as the same entry. */
public record SubmissionTarget(Format format) implements FuzzTarget {
    public static final Clock CLOCK = Clock.fixed(Instant.parse("2025-03-04T06:00:00Z"), ZoneOffset.UTC);
    public static final EntryRules RULES = new EntryRules(MessageTypeFiles.load(List.of()), true, CLOCK);

    private static final ObjectMapper JSON = new ObjectMapper().enable(JsonParser.Feature.STRICT_DUPLICATE_DETECTION);
    private static final DocumentBuilderFactory XML = DocumentBuilderFactory.newDefaultNSInstance();

    @Override
    public List<String> seeds() {
        List<TestEvent> events = List.of(
                TestEvent.user("7").withCategories("red", "rid:resource-7").withProduct("roles", "a b"),
                TestEvent.token("t").withProduct("tenants", "1 2"),
                TestEvent.trr("u"),
                TestEvent.revocation("SESSION", "s", CLOCK.instant()).withProduct("client", "web"));
        List<String> seeds = new ArrayList<>();
        for (TestEvent event : events) {
            String sent = format == Format.XML ? event.xml() : event.json();
            seeds.add(sent);
            seeds.add(new String(served(read(sent.getBytes(UTF_8), format).get(0), format), UTF_8));
        }
        seeds.add(format == Format.XML ? TestEvent.xmlBatch(events) : TestEvent.jsonBatch(events));
        return seeds;
    }

    @Override
    public boolean accepts(byte[] input) throws Exception {
        Submission.beginsAnEntry(input, format, null);
        List<PreparedEntry> entries;
        try {
            entries = read(input, format);
        } catch (Refusal refused) {
            assertThat(refused.status()).isBetween(400, 499);
            assertThat(refused.getMessage()).isNotBlank();
            return false;
        }
        for (PreparedEntry entry : entries) {
            assertWellFormed(entry);
            for (Format again : Format.values()) {
                assertThat(read(served(entry, again), again)).containsExactly(entry);
            }
        }
        return true;
    }

    /** Judged by parsers other than ours. */
    public static void assertWellFormed(PreparedEntry entry) throws Exception {
        XML.newDocumentBuilder().parse(new ByteArrayInputStream(served(entry, Format.XML)));
        JSON.readTree(served(entry, Format.JSON));
    }

    private static List<PreparedEntry> read(byte[] document, Format format) {
        return Submission.read(document, format, null, RULES).entries();
    }

    private static byte[] served(PreparedEntry entry, Format format) {
        Buffer whole = Buffer.buffer();
        Documents.entry(format, "http://feed.example/identity/events", entry.stored(CLOCK.instant(), format))
                .chunks()
                .forEach(whole::appendBuffer);
        return whole.getBytes();
    }
}
