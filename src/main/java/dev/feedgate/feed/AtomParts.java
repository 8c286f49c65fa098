package dev.feedgate.feed;

import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Checks the Atom elements of an entry that the gateway keeps as they were sent. */
final class AtomParts {
    private static final int MAX_LINKS = 20;
    private static final int MAX_AUTHORS = 100;
    private static final List<String> PERSON = List.of("name", "uri", "email");
    private static final Element DEFAULT_TITLE = Element.atom("title", Map.of(), "Identity Event");

    private static final Attributes CATEGORY = Attributes.of(
            Attribute.required("term", ValueType.TEXT),
            Attribute.optional("scheme", ValueType.URI),
            Attribute.optional("label", ValueType.NAME));
    private static final Attributes LINK = Attributes.of(
            Attribute.required("href", ValueType.URI),
            Attribute.optional("rel", ValueType.URI),
            Attribute.optional("type", ValueType.NAME),
            Attribute.optional("hreflang", ValueType.NAME),
            Attribute.optional("title", ValueType.NAME),
            Attribute.optional("length", ValueType.NAME));
    private static final Attributes TEXT = Attributes.of(Attribute.optional("type", ValueType.NAME, "text", "html"));
    private static final Attributes CONTENT = Attributes.of(
            Attribute.optional("type", ValueType.NAME, "application/xml", "text/xml", "application/json"));

    private AtomParts() {}

    static List<Element> categories(Element entry) {
        List<Element> categories = entry.children("category");
        categories.replaceAll(each -> empty(each, CATEGORY));
        return categories;
    }

    /** Returns the entry's checked links, without any {@code self} link, because the gateway sets that link itself. */
    static List<Element> links(Element entry) {
        List<Element> links = entry.children("link");
        links.removeIf(
                link -> Text.trim(requireNonNullElse(link.attribute("rel"), "")).equalsIgnoreCase("self"));
        if (links.size() > MAX_LINKS) {
            throw Refusal.invalid("entry has " + links.size() + " links: at most " + MAX_LINKS + " are allowed");
        }
        links.replaceAll(each -> empty(each, LINK));
        return links;
    }

    static Element title(Element entry, boolean bare) {
        Element title = requireNonNullElse(text(entry, "title"), DEFAULT_TITLE);
        return bare && title.attributes().isEmpty()
                ? Element.atom("title", Map.of("type", Element.Value.of("text")), title.text())
                : title;
    }

    /** Returns the entry's title or summary, or null if the element is missing or empty. */
    static @Nullable Element text(Element entry, String name) {
        for (Element given : entry.children(name, 0, 1)) {
            Element checked = Element.atom(name, TEXT.check(given), given.plainText(Integer.MAX_VALUE));
            if (!checked.text().isEmpty()) {
                return checked;
            }
        }
        return null;
    }

    static List<Element> authors(Element entry) {
        List<Element> authors = entry.children("author", 0, MAX_AUTHORS);
        authors.replaceAll(AtomParts::author);
        return authors;
    }

    static Element event(Element entry) {
        Element content = entry.children("content", 1, 1).get(0);
        CONTENT.check(content);
        return content.wrapped("event");
    }

    private static Element author(Element author) {
        Attributes.NONE.check(author);
        author.holdsOnly(PERSON);
        List<Element> parts = new ArrayList<>();
        for (String name : PERSON) {
            boolean required = name.equals("name");
            for (Element part : author.children(name, required ? 1 : 0, 1)) {
                String text = part.plainText(name.equals("uri") ? Text.MAX_URI : Text.MAX_NAME);
                if (required || !text.isEmpty()) {
                    parts.add(Element.atom(name, Attributes.NONE.check(part), text));
                }
            }
        }
        return new Element(Element.ATOM, "author", Map.of(), parts, "");
    }

    private static Element empty(Element element, Attributes attributes) {
        element.holdsOnly(List.of());
        return Element.atom(element.name(), attributes.check(element), "");
    }
}
