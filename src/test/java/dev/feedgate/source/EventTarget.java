package dev.feedgate.source;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.feedgate.config.SourceSettings;
import dev.feedgate.feed.Refusal;
import dev.feedgate.format.PreparedEntry;
import dev.feedgate.fuzz.FuzzTarget;
import dev.feedgate.fuzz.SubmissionTarget;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;

/** A source's event, from its JSON to the entry that is stored. */
public abstract class EventTarget implements FuzzTarget {
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final SourceEntries ENTRIES = new SourceEntries(
            new SourceSettings("fuzzed", new SourceSettings.Keystone(null), List.of("7"), Duration.ofSeconds(1)),
            SubmissionTarget.RULES,
            SubmissionTarget.CLOCK);

    /** Passes each change that the event means to {@link #write}. */
    protected abstract void translate(JsonNode event) throws Exception;

    @Override
    public final boolean accepts(byte[] input) throws Exception {
        JsonNode event;
        try {
            event = JSON.readTree(input);
        } catch (IOException notJson) {
            return false;
        }
        try {
            translate(event);
            return true;
        } catch (UnreadableEvent | Refusal refused) {
            return false;
        }
    }

    protected static void write(Instant time, Change change) throws Exception {
        SubmissionTarget.assertWellFormed(PreparedEntry.of(ENTRIES.entry(ENTRIES.id("key", ""), time, change)));
    }
}
