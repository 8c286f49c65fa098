package dev.feedgate.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.vertx.core.buffer.Buffer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.Map;

/** Reads the event back out of the stored JSON of an entry. */
public final class StoredEvent {
    /** The JSON just before the event. A publisher's text cannot imitate it, because quotes in text are escaped. */
    public static final String OPENING = "\"content\":{\"event\":";

    private static final byte[] OPENING_BYTES = OPENING.getBytes(UTF_8);
    private static final ObjectMapper JSON = new ObjectMapper();

    /** The defaults that the gateway adds to a bare entry. A complete entry for the same event may lack them. */
    private static final Map<String, String> DEFAULTS =
            Map.of("environment", "PROD", "region", "GLOBAL", "dataCenter", "GLOBAL");

    private StoredEvent() {}

    /** @param json a stored rendering, or any part of one that holds {@link #OPENING} and the event */
    public static JsonNode of(Buffer json) {
        byte[] bytes = json.getBytes();
        int start = OPENING_BYTES.length;
        while (!Arrays.equals(bytes, start - OPENING_BYTES.length, start, OPENING_BYTES, 0, OPENING_BYTES.length)) {
            start++;
        }
        try {
            return JSON.readTree(bytes, start, bytes.length - start);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Whether two entries hold the same event, whatever their titles, categories and links. */
    public static boolean same(Buffer one, Buffer other) {
        return one.equals(other) || normalised(of(one)).equals(normalised(of(other)));
    }

    /** Removes the attributes that have their default value, so that a bare and a complete entry compare as equal. */
    private static JsonNode normalised(JsonNode event) {
        event.properties().removeIf(field -> field.getValue().asText().equals(DEFAULTS.get(field.getKey())));
        ObjectNode product = (ObjectNode) event.get("product");
        product.properties()
                .removeIf(field ->
                        field.getValue().isBoolean() && !field.getValue().booleanValue());
        return event;
    }
}
