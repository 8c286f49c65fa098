package dev.feedgate.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonFactoryBuilder;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadFeature;
import dev.feedgate.feed.Refusal;
import java.io.ByteArrayOutputStream;
import java.io.IOException;

/** Finds the entries in JSON documents that follow one another, as in JSON Lines, or stand in an array. */
final class JsonSplitter {
    private static final JsonFactory FACTORY = new JsonFactoryBuilder()
            .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
            .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
            .build();

    private final TextInput text;
    private final Splitter.Sink sink;
    private final int linesBefore;
    private final JsonParser json;

    /**
     * The line on which the current entry began. Errors name it, because the parser notices a truncated line only on
     * the line after.
     */
    private int entryLine;

    private JsonSplitter(TextInput text, Splitter.Sink sink) throws IOException {
        this.text = text;
        this.sink = sink;
        linesBefore = text.line() - 1;
        json = FACTORY.createParser(text);
    }

    static void split(TextInput text, Splitter.Sink sink) throws IOException {
        JsonSplitter splitter = new JsonSplitter(text, sink);
        try {
            while (splitter.json.nextToken() != null) {
                splitter.oneOrMany(splitter::document);
            }
        } catch (JsonProcessingException e) {
            throw splitter.malformed(e);
        }
    }

    private interface Step {
        void run() throws IOException;
    }

    private void oneOrMany(Step step) throws IOException {
        if (json.currentToken() == JsonToken.START_ARRAY) {
            while (json.nextToken() != JsonToken.END_ARRAY) {
                step.run();
            }
        } else if (json.currentToken() != JsonToken.VALUE_NULL) {
            step.run();
        }
    }

    private void document() throws IOException {
        entryLine = line();
        String root = json.currentToken() == JsonToken.START_OBJECT ? json.nextFieldName() : null;
        if ("entry".equals(root) && json.nextToken() == JsonToken.START_OBJECT) {
            EntryText entry = copy();
            endDocument();
            pass(entry);
        } else if ("feed".equals(root) && json.nextToken() == JsonToken.START_OBJECT) {
            entryLine = 0;
            feed();
            endDocument();
        } else {
            throw wrongRoot();
        }
    }

    private void feed() throws IOException {
        for (String key = json.nextFieldName(); key != null; key = json.nextFieldName()) {
            json.nextToken();
            if (key.equals("entry")) {
                oneOrMany(() -> {
                    entryLine = line();
                    pass(copy());
                });
            } else if (!key.equals("@type")) {
                Splitter.requireFeedMetadata(key, line());
                json.skipChildren();
            }
        }
    }

    private void endDocument() throws IOException {
        if (json.nextToken() != JsonToken.END_OBJECT) {
            throw wrongRoot();
        }
    }

    private void pass(EntryText entry) {
        sink.accept(entry, entryLine);
        text.progress();
        entryLine = 0;
    }

    private EntryText copy() throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (JsonGenerator out = FACTORY.createGenerator(bytes)) {
            int depth = 0;
            do {
                JsonToken token = depth == 0 ? json.currentToken() : json.nextToken();
                if (token.isNumeric()) {
                    // The number is copied as it was written, because a version such as 1.10 must not become 1.1.
                    out.writeNumber(json.getText());
                } else {
                    out.copyCurrentEvent(json);
                }
                depth += token.isStructStart() ? 1 : token.isStructEnd() ? -1 : 0;
            } while (depth > 0);
        }
        return new EntryText(Format.JSON, bytes.toString(UTF_8));
    }

    private int line() {
        return linesBefore + json.currentTokenLocation().getLineNr();
    }

    private Refusal wrongRoot() {
        return Refusal.invalid(
                "line " + line()
                        + ": a document must be {\"entry\":{...}} or {\"feed\":{\"entry\":[...]}}, with no other key at the top");
    }

    private Refusal malformed(JsonProcessingException e) {
        JsonLocation at = json.currentLocation();
        int line = linesBefore + at.getLineNr();
        // Jackson's hints are cut off, because they name Java classes and settings that mean nothing to a publisher.
        String problem = e.getOriginalMessage()
                .replaceFirst(" \\((start marker|for \\w+ starting|not recognized).*|(, from|: enable) `.*", "");
        Refusal refusal = DocumentReader.malformed(Format.JSON, line, at.getColumnNr(), problem);
        return entryLine == 0 || entryLine == line
                ? refusal
                : Refusal.invalid("in the entry that begins at line " + entryLine + ", " + refusal.getMessage());
    }
}
