package dev.feedgate.format;

import dev.feedgate.feed.Element;
import dev.feedgate.feed.Entry;

/** Writes the stored XML of an entry. */
final class XmlEntry {
    private XmlEntry() {}

    static String render(Entry entry) {
        StringBuilder out = new StringBuilder(1024);
        out.append("<atom:id>").append(entry.id()).append("</atom:id>");
        entry.head().forEach(each -> element(out, each, "atom:", Element.ATOM));
        out.append("<atom:content type=\"application/xml\">");
        element(out, entry.event(), "", Element.ATOM);
        out.append("</atom:content>").append(PreparedEntry.GAP);
        entry.links().forEach(each -> element(out, each, "atom:", Element.ATOM));
        return out.toString();
    }

    private static void element(StringBuilder out, Element element, String prefix, String parentNamespace) {
        out.append('<').append(prefix).append(element.name());
        if (!element.namespace().equals(parentNamespace)) {
            attribute(out, "xmlns", element.namespace());
        }
        element.attributes().forEach((name, value) -> attribute(out, name, value.text()));
        if (element.children().isEmpty() && element.text().isEmpty()) {
            out.append("/>");
            return;
        }
        Escape.xml(out.append('>'), element.text());
        element.children().forEach(child -> element(out, child, prefix, element.namespace()));
        out.append("</").append(prefix).append(element.name()).append('>');
    }

    private static void attribute(StringBuilder out, String name, String value) {
        Escape.xml(out.append(' ').append(name).append("=\""), value).append('"');
    }
}
