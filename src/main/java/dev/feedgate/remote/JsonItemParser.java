package dev.feedgate.remote;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.async.ByteArrayFeeder;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.util.TokenBuffer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Finds the items of one array in a JSON document that arrives in pieces, and holds only the item that it is in. */
final class JsonItemParser {
    static final int MAX_ITEM_BYTES = 4 << 20;

    private static final ObjectMapper JSON = new ObjectMapper();

    private final JsonParser parser;
    private final @Nullable String field;
    private final Consumer<JsonNode> onItem;
    private final int listDepth;
    private int depth;
    private boolean inList;
    private boolean listEnded;
    private @Nullable TokenBuffer item;
    private long itemStart;

    /** @param field the top object's field that holds the array; null if the document is the array */
    JsonItemParser(@Nullable String field, Consumer<JsonNode> onItem) {
        this.field = field;
        this.onItem = onItem;
        this.listDepth = field == null ? 1 : 2;
        try {
            parser = JSON.createNonBlockingByteArrayParser();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    void feed(byte[] bytes) throws IOException {
        ((ByteArrayFeeder) parser.getNonBlockingInputFeeder()).feedInput(bytes, 0, bytes.length);
        for (JsonToken token = parser.nextToken(); token != JsonToken.NOT_AVAILABLE; token = parser.nextToken()) {
            int before = depth;
            depth += token.isStructStart() ? 1 : token.isStructEnd() ? -1 : 0;
            if (!inList) {
                inList = token == JsonToken.START_ARRAY
                        && depth == listDepth
                        && (field == null || field.equals(parser.currentName()));
            } else if (depth < listDepth) {
                inList = false;
                listEnded = true;
            } else {
                collect(before == listDepth, depth == listDepth);
            }
        }
    }

    boolean isComplete() {
        return listEnded && depth == 0;
    }

    private void collect(boolean first, boolean last) throws IOException {
        long offset = parser.currentLocation().getByteOffset();
        if (first) {
            item = new TokenBuffer(parser);
            itemStart = offset;
        }
        if (offset - itemStart > MAX_ITEM_BYTES) {
            item = null;
        }
        if (item != null) {
            item.copyCurrentEvent(parser);
        }
        if (last) {
            onItem.accept(item == null ? MissingNode.getInstance() : JSON.readTree(item.asParser()));
            item = null;
        }
    }
}
