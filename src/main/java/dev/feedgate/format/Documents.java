package dev.feedgate.format;

import static java.util.Objects.requireNonNull;

import dev.feedgate.feed.Element;
import dev.feedgate.feed.Feed;
import java.time.Instant;
import java.util.List;
import java.util.Map;

/** The documents that hold entries: a page, one entry, and the frames of a stream. */
public final class Documents {
    static final String DECLARATION = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";

    private Documents() {}

    /**
     * @param links the page's links by relation, {@code current} among them
     * @param entries newest first
     */
    public static Body page(Format format, Feed feed, Map<String, String> links, List<StoredEntry> entries) {
        EntryWriter writer = new EntryWriter(format, requireNonNull(links.get("current")), false);
        String updated = EntryWriter.time(
                entries.isEmpty() ? Instant.EPOCH : entries.get(0).published());
        String opening = format == Format.XML ? xmlOpening(feed, links, updated) : jsonOpening(feed, links, updated);
        Body.Builder body = new Body.Builder(opening.length() + writer.size(entries) + 16).append(opening);
        if (format == Format.XML) {
            entries.forEach(entry -> writer.write(body, entry));
            return body.append("</feed>\n").build();
        }
        for (int i = 0; i < entries.size(); i++) {
            writer.write(body.append(i == 0 ? ",\"entry\":[" : ","), entries.get(i));
        }
        return body.append(entries.isEmpty() ? "}}\n" : "]}}\n").build();
    }

    public static Body entry(Format format, String feedUrl, StoredEntry entry) {
        EntryWriter writer = new EntryWriter(format, feedUrl, true);
        Body.Builder body = new Body.Builder(writer.size(List.of(entry)) + DECLARATION.length());
        writer.write(body.append(format == Format.XML ? DECLARATION : "{\"entry\":"), entry);
        return body.append(format == Format.XML ? "\n" : "}\n").build();
    }

    /**
     * Renders the frames of a stream, oldest first.
     *
     * @param entries in JSON, newest first
     */
    public static Body frames(String feedUrl, List<StoredEntry> entries) {
        EntryWriter writer = new EntryWriter(Format.JSON, feedUrl, true);
        Body.Builder body = new Body.Builder(writer.size(entries));
        for (int i = entries.size() - 1; i >= 0; i--) {
            StoredEntry entry = entries.get(i);
            writer.write(body.append("id: " + entry.id() + "\ndata: {\"entry\":"), entry);
            body.append("}\n\n");
        }
        return body.build();
    }

    private static String xmlOpening(Feed feed, Map<String, String> links, String updated) {
        StringBuilder out = new StringBuilder(1024).append(DECLARATION);
        out.append("<feed xmlns=\"" + Element.ATOM + "\"><id>").append(feed.id());
        out.append("</id><title type=\"text\">identity/events</title><author><name>Feedgate</name></author><updated>");
        out.append(updated).append("</updated>");
        links.forEach((rel, href) -> Escape.xml(out.append("<link href=\""), href)
                .append("\" rel=\"")
                .append(rel)
                .append("\"/>"));
        return out.toString();
    }

    private static String jsonOpening(Feed feed, Map<String, String> links, String updated) {
        StringBuilder out = new StringBuilder(1024);
        out.append("{\"feed\":{\"@type\":\"" + Element.ATOM + "\",\"id\":\"").append(feed.id());
        out.append(
                "\",\"title\":{\"@text\":\"identity/events\",\"type\":\"text\"},\"author\":{\"name\":\"Feedgate\"},");
        out.append("\"updated\":\"").append(updated).append("\",\"link\":[");
        links.forEach((rel, href) -> Escape.json(out.append("{\"href\":\""), href)
                .append("\",\"rel\":\"")
                .append(rel)
                .append("\"},"));
        out.setCharAt(out.length() - 1, ']');
        return out.toString();
    }
}
