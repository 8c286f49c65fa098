package dev.feedgate.feed;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** An element of an entry, in a form that XML and JSON share. It is read from either format and written as both. */
public record Element(
        String namespace, String name, Map<String, Value> attributes, List<Element> children, String text) {
    public static final String ATOM = "http://www.w3.org/2005/Atom";
    public static final String EVENT = "http://docs.rackspace.com/core/event";

    /** An attribute's text, and the JSON type that it has or is served with. */
    public record Value(String text, Kind kind) {
        public enum Kind {
            TEXT,
            BOOLEAN,
            ARRAY
        }

        public static Value of(String text) {
            return new Value(text, Kind.TEXT);
        }
    }

    public static Element atom(String name, Map<String, Value> attributes, String text) {
        return new Element(ATOM, name, attributes, List.of(), text);
    }

    public boolean is(String namespace, String name) {
        return this.name.equals(name) && this.namespace.equals(namespace);
    }

    public @Nullable String attribute(String name) {
        Value value = attributes.get(name);
        return value == null ? null : value.text();
    }

    /** Returns an attribute that validation has already shown to be present. */
    String required(String name) {
        return requireNonNull(attribute(name), name);
    }

    List<Element> children(String name) {
        List<Element> named = new ArrayList<>();
        for (Element child : children) {
            if (child.name.equals(name)) {
                named.add(child);
            }
        }
        return named;
    }

    List<Element> children(String name, int min, int max) {
        List<Element> named = children(name);
        if (named.size() < min || named.size() > max) {
            String allowed = min == max ? "exactly " + min : min + " to " + max;
            throw Refusal.invalid("%s must have %s %s, and has %d".formatted(this.name, allowed, name, named.size()));
        }
        return named;
    }

    /** Refuses this element if it holds text, or a child with another name or from another namespace. */
    void holdsOnly(Collection<String> names) {
        refuseText();
        for (Element child : children) {
            if (!names.contains(child.name)) {
                throw unknown(child, names);
            }
            child.requireNamespace(namespace);
        }
    }

    /** Returns the only child of a wrapper such as {@code content}. The child may be from another namespace. */
    Element wrapped(String name) {
        refuseText();
        for (Element child : children) {
            if (!child.name.equals(name)) {
                throw unknown(child, List.of(name));
            }
        }
        return children(name, 1, 1).get(0);
    }

    /** Returns the trimmed text, and refuses the element if it has children. */
    String plainText(int maxLength) {
        if (!children.isEmpty()) {
            throw Refusal.invalid(name + " may hold only text, not the element " + Text.quoted(children.get(0).name));
        }
        return Text.checked(name, Text.trim(text), maxLength);
    }

    void requireNamespace(String expected) {
        if (!namespace.equals(expected)) {
            throw Refusal.invalid(name + " must have the namespace (in JSON, the @type) " + expected + ", not "
                    + Text.quoted(namespace));
        }
    }

    private void refuseText() {
        if (!text.isBlank()) {
            throw Refusal.invalid(name + " may not hold text, and holds " + Text.quoted(Text.trim(text)));
        }
    }

    private Refusal unknown(Element child, Collection<String> allowed) {
        return Refusal.invalid(name + " has the unknown element " + Text.quoted(child.name) + "; allowed: "
                + (allowed.isEmpty() ? "none" : String.join(", ", allowed)));
    }
}
