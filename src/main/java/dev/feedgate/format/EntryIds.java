package dev.feedgate.format;

import dev.feedgate.feed.Element;
import dev.feedgate.feed.EntryId;
import dev.feedgate.feed.Refusal;
import dev.feedgate.feed.Text;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The id that a publisher wrote in an entry, and the id that the gateway will give the entry, which is its event's id.
 */
public record EntryIds(String stated, EntryId given) {
    /**
     * Returns empty if the entry states no id or is malformed. The gateway explains a malformed entry when it is
     * published.
     */
    public static Optional<EntryIds> of(EntryText text) {
        try {
            DocumentReader reader = text.format() == Format.XML
                    ? new XmlReader(text.text())
                    : new JsonReader("{\"entry\":" + text.text() + "}");
            reader.openFeed();
            Element entry = reader.entry();
            Optional<String> stated = children(entry, "id")
                    .map(id -> Text.trim(id.text()))
                    .filter(id -> !id.isEmpty())
                    .findFirst();
            return stated.flatMap(id -> children(entry, "content")
                    .flatMap(content -> children(content, "event"))
                    .flatMap(event -> Stream.ofNullable(event.attribute("id")))
                    .findFirst()
                    .map(eventId -> new EntryIds(id, EntryId.parse("event.id", Text.trim(eventId)))));
        } catch (Refusal faulty) {
            return Optional.empty();
        }
    }

    /** Whether the two ids are the same, so that a reader can use the stated id as a marker. */
    public boolean agree() {
        try {
            return EntryId.parse("id", stated).equals(given);
        } catch (Refusal noUuid) {
            return false;
        }
    }

    private static Stream<Element> children(Element parent, String name) {
        return parent.children().stream().filter(child -> child.name().equals(name));
    }
}
