package dev.feedgate.format;

import dev.feedgate.feed.Element;
import io.vertx.core.json.JsonObject;
import java.util.List;
import java.util.StringJoiner;

/**
 * One entry as a publisher wrote it, unchecked, and ready to stand in a batch.
 *
 * @param text an {@code entry} element that declares its namespaces, or the object under the key {@code entry}
 */
public record EntryText(Format format, String text) {
    /** @param entry the object under the key {@code entry} */
    public static EntryText of(JsonObject entry) {
        return new EntryText(Format.JSON, entry.encode());
    }

    /** The feed document that publishes these entries, which have one format. */
    public static String batch(List<EntryText> entries) {
        Format format = entries.get(0).format;
        StringJoiner feed = format == Format.XML
                ? new StringJoiner("", "<atom:feed xmlns:atom=\"" + Element.ATOM + "\">", "</atom:feed>")
                : new StringJoiner(",", "{\"feed\":{\"entry\":[", "]}}");
        for (EntryText entry : entries) {
            if (entry.format != format) {
                throw new IllegalArgumentException("a batch cannot mix XML and JSON");
            }
            feed.add(entry.text);
        }
        return feed.toString();
    }
}
