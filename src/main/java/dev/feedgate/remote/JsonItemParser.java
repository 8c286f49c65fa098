package dev.feedgate.remote;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.util.ByteArrayBuilder;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.feedgate.config.BoundedJson;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Finds the items of one array in a JSON document that arrives in pieces.
 *
 * <p>This class holds only the bytes of the current item, and stops collecting those once the item is too large. It
 * merely follows quotes, brackets and commas to see where an item ends, and leaves the item itself to Jackson.
 * Jackson's own non-blocking parser would not do, because it keeps a string of any length in memory, and cannot go on
 * after refusing one.
 */
final class JsonItemParser {
    static final int MAX_ITEM_BYTES = 4 << 20;

    /** An event or a user has a few dozen values. */
    static final int MAX_ITEM_VALUES = 20_000;

    /** About what a parsed value takes on the heap, apart from its text. */
    private static final int BYTES_PER_VALUE = 100;

    /**
     * The only field of the object that stands in for an item that is too large. Its value is a checksum of the item,
     * so that a caller who reads the list again can tell one such item from another.
     */
    static final String TOO_LARGE = "tooLarge";

    private static final int MAX_NAME_BYTES = 100;

    private final @Nullable String field;
    private final Consumer<JsonNode> onItem;
    private final int listDepth;

    /** The current item. Outside the list it holds the start of the latest string, which may be the field's name. */
    private ByteArrayBuilder text = new ByteArrayBuilder();

    private long itemBytes;
    private long itemValues;
    private long itemChecksum;
    private long weight;
    private long depth;
    private long line = 1;
    private boolean inString;
    private boolean escaped;
    private boolean inList;
    private boolean afterComma;
    private boolean listEnded;

    /**
     * @param field the top object's field that holds the array; null if the document is the array
     * @param onItem gets each item, or a {@linkplain #TOO_LARGE stand-in} for an item that is too large
     */
    JsonItemParser(@Nullable String field, Consumer<JsonNode> onItem) {
        this.field = field;
        this.onItem = onItem;
        this.listDepth = field == null ? 1 : 2;
    }

    void feed(byte[] bytes) throws BoundedJson.Unreadable {
        for (byte next : bytes) {
            if (inString) {
                takeInString(next);
            } else if (next == ' ' || next == '\n' || next == '\r' || next == '\t') {
                line += next == '\n' ? 1 : 0;
                if (inList && itemBytes > 0) {
                    collect(next);
                }
            } else if (inList) {
                takeInList(next);
            } else {
                takeOutsideList(next);
            }
        }
    }

    boolean isComplete() {
        return listEnded && depth == 0;
    }

    /** An estimate of the heap, in bytes, that all items so far take together. */
    long weight() {
        return weight;
    }

    private void takeInString(byte next) {
        inString = escaped || next != '"';
        escaped = !escaped && next == '\\';
        if (inList) {
            collect(next);
        } else if (inString && text.size() < MAX_NAME_BYTES) {
            text.append(next);
        }
    }

    private void takeOutsideList(byte next) throws BoundedJson.Unreadable {
        boolean byteOrderMark = next < 0;
        if (depth == 0 && (listEnded || (next != '[' && next != '{' && !byteOrderMark))) {
            throw notJson();
        }
        follow(next);
        inList = next == '['
                && depth == listDepth
                && !listEnded
                && (field == null || field.equals(new String(text.toByteArray(), UTF_8)));
        if (inList || inString) {
            text.reset();
        }
    }

    private void takeInList(byte next) throws BoundedJson.Unreadable {
        if (depth > listDepth || (next != ',' && next != ']' && next != '}')) {
            itemValues += next == ',' || next == '{' || next == '[' ? 1 : 0;
            follow(next);
            collect(next);
            return;
        }
        if (next == '}' || (itemBytes == 0 && (next == ',' || afterComma))) {
            throw notJson();
        }
        if (itemBytes > 0) {
            endItem();
        }
        afterComma = next == ',';
        if (next == ']') {
            depth--;
            inList = false;
            listEnded = true;
        }
    }

    private void follow(byte next) {
        inString = next == '"';
        depth += next == '[' || next == '{' ? 1 : next == ']' || next == '}' ? -1 : 0;
    }

    private void collect(byte next) {
        itemBytes++;
        itemChecksum = 31 * itemChecksum + next;
        if (itemFits()) {
            text.append(next);
        }
    }

    private boolean itemFits() {
        return itemBytes <= MAX_ITEM_BYTES && itemValues <= MAX_ITEM_VALUES;
    }

    private void endItem() throws BoundedJson.Unreadable {
        JsonNode item = JsonNodeFactory.instance.objectNode().put(TOO_LARGE, itemChecksum);
        if (itemFits()) {
            try {
                item = BoundedJson.parse(text.toByteArray());
                weight += itemBytes + itemValues * BYTES_PER_VALUE;
            } catch (BoundedJson.Unreadable unreadable) {
                if (!unreadable.isTooLarge()) {
                    throw notJson();
                }
            }
        }
        text = new ByteArrayBuilder();
        itemBytes = 0;
        itemValues = 0;
        itemChecksum = 0;
        onItem.accept(item);
    }

    private BoundedJson.Unreadable notJson() {
        return BoundedJson.Unreadable.notJson("near line " + line);
    }
}
