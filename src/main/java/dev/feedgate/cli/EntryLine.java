package dev.feedgate.cli;

import io.vertx.core.json.Json;
import io.vertx.core.json.JsonObject;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** An entry as one line for people: when, what happened to what, whose it is, its details and its id. */
final class EntryLine {
    private static final Set<String> IN_EVERY_PRODUCT = Set.of("@type", "serviceCode", "version", "resourceType");

    private EntryLine() {}

    /** An entry of Atom Hopper may hold no event. The line then shows the entry's title. */
    static String of(JsonObject entry) {
        JsonObject event = child(child(entry, "content"), "event");
        JsonObject product = child(event, "product");
        List<String> parts = new ArrayList<>();
        parts.add(word(entry.getValue("published", entry.getValue("updated"))));
        if (event.isEmpty()) {
            parts.add(word(child(entry, "title").getValue("@text", entry.getValue("title"))));
        } else {
            parts.add(word(product.getValue("resourceType")) + " " + word(event.getValue("type")));
            parts.add(word(event.getValue("resourceId")));
        }
        if (event.containsKey("tenantId")) {
            parts.add("tenant=" + word(event.getValue("tenantId")));
        }
        product.stream()
                .filter(detail ->
                        !IN_EVERY_PRODUCT.contains(detail.getKey()) && !Boolean.FALSE.equals(detail.getValue()))
                .forEach(detail -> parts.add(detail.getKey() + "=" + word(detail.getValue())));
        parts.add(word(entry.getValue("id")));
        return String.join("  ", parts);
    }

    private static JsonObject child(JsonObject parent, String key) {
        return parent.getValue(key) instanceof JsonObject child ? child : new JsonObject();
    }

    /** Text with a space in it is quoted, so that it cannot pass for further fields. */
    static String word(@Nullable Object value) {
        if (value == null) {
            return "-";
        }
        return value instanceof String text && text.matches("(?U)[^\\s\"\\\\]+") ? text : Json.encode(value);
    }
}
