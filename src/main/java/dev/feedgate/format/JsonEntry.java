package dev.feedgate.format;

import dev.feedgate.feed.Element;
import dev.feedgate.feed.Entry;
import java.util.List;

/**
 * Writes the stored JSON of an entry. Every member is written with a trailing comma, and {@code close} replaces the
 * last comma with the closing bracket.
 */
final class JsonEntry {
    private JsonEntry() {}

    static String render(Entry entry) {
        StringBuilder out = new StringBuilder(1024);
        member(out, "id", entry.id().toString());
        members(out, entry.head(), Element.ATOM);
        out.append(StoredEvent.OPENING);
        value(out, entry.event(), Element.ATOM);
        out.append("},\"link\":[").append(PreparedEntry.GAP);
        entry.links().forEach(link -> value(out.append(','), link, Element.ATOM));
        return out.append(']').toString();
    }

    /**
     * Writes elements as JSON members. Validation has put elements of the same name next to each other. Several of them
     * become an array, and categories are an array even if there is only one.
     */
    private static void members(StringBuilder out, List<Element> elements, String namespace) {
        int start = 0;
        while (start < elements.size()) {
            String name = elements.get(start).name();
            int end = start + 1;
            while (end < elements.size() && elements.get(end).name().equals(name)) {
                end++;
            }
            boolean array = end - start > 1 || elements.get(start).is(Element.ATOM, "category");
            out.append('"').append(name).append(array ? "\":[" : "\":");
            elements.subList(start, end)
                    .forEach(each -> value(out, each, namespace).append(','));
            if (array) {
                close(out, ']').append(',');
            }
            start = end;
        }
    }

    private static StringBuilder value(StringBuilder out, Element element, String parentNamespace) {
        if (element.namespace().equals(Element.ATOM)
                && element.attributes().isEmpty()
                && element.children().isEmpty()) {
            return Escape.json(out.append('"'), element.text()).append('"');
        }
        out.append('{');
        if (!element.namespace().equals(parentNamespace)) {
            member(out, "@type", element.namespace());
        }
        if (!element.text().isEmpty()) {
            member(out, "@text", element.text());
        }
        element.attributes().forEach((name, value) -> {
            if (value.kind() == Element.Value.Kind.BOOLEAN) {
                out.append('"').append(name).append("\":").append(value.text()).append(',');
            } else {
                member(out, name, value.text());
            }
        });
        members(out, element.children(), element.namespace());
        return close(out, '}');
    }

    private static void member(StringBuilder out, String name, String text) {
        Escape.json(out.append('"').append(name).append("\":\""), text).append("\",");
    }

    private static StringBuilder close(StringBuilder out, char closer) {
        if (out.charAt(out.length() - 1) == ',') {
            out.setLength(out.length() - 1);
        }
        return out.append(closer);
    }
}
