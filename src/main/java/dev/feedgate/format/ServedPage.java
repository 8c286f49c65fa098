package dev.feedgate.format;

import dev.feedgate.feed.Element;
import dev.feedgate.feed.Refusal;
import dev.feedgate.feed.Text;
import io.vertx.core.json.DecodeException;
import io.vertx.core.json.Json;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Reads a page from a feed server, in either format, into JSON entries. Entries are not checked against the message
 * types, because a reader has to see whatever the feed holds.
 */
public final class ServedPage {
    private static final Set<String> ALWAYS_ARRAYS = Set.of("category", "link");

    /** The boolean attributes of the built-in message types. XML itself does not say which attributes are booleans. */
    private static final Set<String> BOOLEANS = Set.of("migrated", "multiFactorEnabled");

    private ServedPage() {}

    /**
     * Returns the entries in the page's order. Each has the form that a single JSON entry has under the key
     * {@code entry}.
     */
    public static List<JsonObject> entries(byte[] body, @Nullable String charset) {
        String document = Encodings.decode(body, charset);
        return document.stripLeading().startsWith("<") ? fromXml(document) : fromJson(document);
    }

    private static List<JsonObject> fromJson(String document) {
        if (!(parse(document) instanceof JsonObject root && root.getValue("feed") instanceof JsonObject feed)) {
            throw Refusal.invalid("it is neither Atom XML nor {\"feed\":...}");
        }
        Object given = feed.getValue("entry");
        List<JsonObject> entries = new ArrayList<>();
        for (Object each :
                given instanceof JsonArray all ? all : given == null ? JsonArray.of() : JsonArray.of(given)) {
            if (!(each instanceof JsonObject entry)) {
                throw Refusal.invalid("entry must be an object");
            }
            entries.add(new JsonObject().put("@type", Element.ATOM).mergeIn(entry));
        }
        return entries;
    }

    private static @Nullable Object parse(String document) {
        try {
            return Json.decodeValue(document);
        } catch (DecodeException notJson) {
            return null;
        }
    }

    private static List<JsonObject> fromXml(String document) {
        XmlReader reader = new XmlReader(document);
        if (!reader.openFeed()) {
            throw Refusal.invalid("it is a single entry");
        }
        List<JsonObject> entries = new ArrayList<>();
        while (reader.nextEntry()) {
            entries.add(object(reader.entry(), ""));
        }
        reader.finish();
        return entries;
    }

    private static JsonObject object(Element element, String parentNamespace) {
        JsonObject json = new JsonObject();
        if (!element.namespace().equals(parentNamespace)) {
            json.put("@type", element.namespace());
        }
        if (!element.text().isBlank()) {
            json.put("@text", Text.trim(element.text()));
        }
        // Attributes that only describe the XML are left out of the JSON: the type of a content that wraps an element,
        // and xml:space and its like.
        if (!element.is(Element.ATOM, "content") || element.children().isEmpty()) {
            element.attributes().forEach((name, value) -> {
                if (!name.startsWith("xml:")) {
                    json.put(name, element.name().equals("product") ? typed(name, value.text()) : value.text());
                }
            });
        }
        element.children().forEach(child -> add(json, child, element.namespace()));
        return json;
    }

    private static void add(JsonObject parent, Element child, String parentNamespace) {
        JsonObject object = object(child, parentNamespace);
        boolean atom = child.namespace().equals(Element.ATOM);
        Object value =
                atom && Set.of("@text").containsAll(object.fieldNames()) ? object.getString("@text", "") : object;
        Object earlier = parent.getValue(child.name());
        if (earlier instanceof JsonArray several) {
            several.add(value);
        } else if (earlier != null) {
            parent.put(child.name(), JsonArray.of(earlier, value));
        } else {
            parent.put(child.name(), atom && ALWAYS_ARRAYS.contains(child.name()) ? JsonArray.of(value) : value);
        }
    }

    private static Object typed(String name, String text) {
        return switch (BOOLEANS.contains(name) ? Text.trim(text).toLowerCase(Locale.ROOT) : "") {
            case "true", "1" -> true;
            case "false", "0" -> false;
            default -> text;
        };
    }
}
