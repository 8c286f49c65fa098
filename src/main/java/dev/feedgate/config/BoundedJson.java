package dev.feedgate.config;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;

/**
 * Parses JSON from a file or another server into a tree of bounded size. A limit on the bytes alone is not enough,
 * because the three bytes of an empty object and its comma take 80 bytes as a node.
 */
public final class BoundedJson {
    /** A tree of this many names, values and brackets takes at most about 14 MB, apart from its text. */
    private static final int MAX_TOKENS = 200_000;

    private static final ObjectMapper JSON = new ObjectMapper(JsonFactory.builder()
                    .streamReadConstraints(StreamReadConstraints.builder()
                            .maxTokenCount(MAX_TOKENS)
                            .build())
                    // Jackson would keep the names of fields from one document to the next, however long they are.
                    .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
                    .build())
            .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);

    /** The message continues a sentence, as in "the file is not JSON". It quotes nothing, so it holds no secret. */
    public static final class Unreadable extends IOException {
        private final boolean tooLarge;
        private final int line;

        private Unreadable(String message, boolean tooLarge, int line) {
            super(message);
            this.tooLarge = tooLarge;
            this.line = line;
        }

        public static Unreadable notJson(String detail) {
            return new Unreadable("is not JSON (" + detail + ")", false, 1);
        }

        public boolean isTooLarge() {
            return tooLarge;
        }

        int line() {
            return line;
        }
    }

    private BoundedJson() {}

    public static JsonNode parse(byte[] bytes) throws Unreadable {
        JsonNode tree;
        try {
            tree = JSON.readTree(bytes);
        } catch (StreamConstraintsException tooLarge) {
            throw new Unreadable("is too large: its values are too many, too long or too deeply nested", true, 1);
        } catch (JsonProcessingException malformed) {
            JsonLocation at = malformed.getLocation() == null ? JsonLocation.NA : malformed.getLocation();
            String where = "near line " + at.getLineNr() + ", column " + at.getColumnNr();
            throw new Unreadable("is not JSON (" + where + ")", false, at.getLineNr());
        } catch (IOException undecodable) {
            throw Unreadable.notJson("it is not in UTF-8");
        }
        if (tree.isMissingNode()) {
            throw Unreadable.notJson("it is empty");
        }
        return tree;
    }
}
