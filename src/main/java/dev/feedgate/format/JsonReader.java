package dev.feedgate.format;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonFactoryBuilder;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import dev.feedgate.feed.Element;
import dev.feedgate.feed.Refusal;
import dev.feedgate.feed.Text;
import java.io.IOException;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Reads the JSON form of Atom into the elements and attributes that the same entry has in XML. */
final class JsonReader implements DocumentReader {
    private static final JsonFactory FACTORY = new JsonFactoryBuilder()
            .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
            .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
            .streamReadConstraints(
                    StreamReadConstraints.builder().maxNestingDepth(MAX_DEPTH).build())
            .build();

    /** Inside these objects, a key with a plain value is a child element with text. Elsewhere it is an attribute. */
    private static final Set<String> WITH_TEXT_CHILDREN = Set.of("entry", "author");

    /** These keys are ignored, as {@link XmlReader} ignores them. They appear in JSON that was converted from XML. */
    private static final Set<String> DROPPED = Set.of("xml:lang", "xml:base");

    private final String document;
    private final JsonParser json;
    private boolean inEntryArray;
    private long entryStart;

    JsonReader(String document) {
        this.document = document;
        try {
            this.json = FACTORY.createParser(new StringReader(document));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public boolean openFeed() {
        String root = next() == JsonToken.START_OBJECT && next() == JsonToken.FIELD_NAME ? text() : "";
        if (!(root.equals("entry") || root.equals("feed")) || next() != JsonToken.START_OBJECT) {
            finishTokens();
            throw wrongRoot();
        }
        return root.equals("feed");
    }

    @Override
    public boolean nextEntry() {
        if (inEntryArray && next() != JsonToken.END_ARRAY) {
            return true;
        }
        inEntryArray = false;
        while (next() == JsonToken.FIELD_NAME) {
            String key = text();
            JsonToken value = next();
            if (!key.equals("entry")) {
                if (!key.equals("@type") && !DROPPED.contains(key)) {
                    DocumentReader.requireFeedMetadata(key);
                }
                skipValue();
            } else if (value == JsonToken.START_ARRAY) {
                inEntryArray = true;
                return nextEntry();
            } else if (value != JsonToken.VALUE_NULL) {
                return true;
            }
        }
        return false;
    }

    @Override
    public Element entry() {
        if (json.currentToken() != JsonToken.START_OBJECT) {
            throw Refusal.invalid("entry must be an object");
        }
        entryStart = json.currentTokenLocation().getCharOffset();
        Element entry = object("entry");
        DocumentReader.requireEntrySize(document, entryStart, offset());
        return inheriting(entry, Element.ATOM);
    }

    @Override
    public void finish() {
        if (next() != JsonToken.END_OBJECT) {
            throw wrongRoot();
        }
        if (next() != JsonToken.NOT_AVAILABLE) {
            JsonLocation at = json.currentTokenLocation();
            throw DocumentReader.malformed(
                    Format.JSON,
                    at.getLineNr(),
                    at.getColumnNr(),
                    "more follows the document; send several entries as a feed");
        }
    }

    /**
     * Reads an object as an element. The namespace is left empty unless the object states it, because the parent's
     * {@code @type} may come later in the document.
     */
    private Element object(String name) {
        String namespace = name.equals("event") ? Element.EVENT : "";
        String text = "";
        Map<String, Element.Value> attributes = new LinkedHashMap<>();
        List<Element> children = new ArrayList<>();
        while (nextInEntry() == JsonToken.FIELD_NAME) {
            String key = text();
            JsonToken token = next();
            if (token == JsonToken.VALUE_NULL || (token.isScalarValue() && DROPPED.contains(key))) {
                continue;
            }
            if (token == JsonToken.START_OBJECT) {
                children.add(object(key));
            } else if (token == JsonToken.START_ARRAY) {
                array(name, key, attributes, children);
            } else if (key.equals("@type")) {
                namespace = Text.trim(text());
            } else if (key.equals("@text")) {
                text = text();
            } else if (WITH_TEXT_CHILDREN.contains(name)) {
                children.add(textElement(key));
            } else {
                attributes.put(key, Element.Value.of(key.equals("version") ? version(token) : text()));
            }
        }
        return new Element(namespace, name, attributes, children, text);
    }

    /**
     * Reads a version. Some libraries hold every number as a double and write version 1 as 1.0, so that ending is cut.
     */
    private String version(JsonToken token) {
        String text = text();
        return token == JsonToken.VALUE_NUMBER_FLOAT && text.endsWith(".0")
                ? text.substring(0, text.length() - 2)
                : text;
    }

    private Element textElement(String name) {
        return new Element("", name, Map.of(), List.of(), text());
    }

    /**
     * Reads an array. Its objects become repeated child elements, and its plain values the items of a list attribute.
     */
    private void array(String owner, String key, Map<String, Element.Value> attributes, List<Element> children) {
        String field = owner + "." + key;
        List<String> items = new ArrayList<>();
        for (JsonToken token = nextInEntry(); token != JsonToken.END_ARRAY; token = nextInEntry()) {
            if (token == JsonToken.START_OBJECT) {
                children.add(object(key));
            } else if (token == JsonToken.START_ARRAY) {
                throw Refusal.invalid(Text.quoted(field) + " holds an array inside an array");
            } else if (token != JsonToken.VALUE_NULL && WITH_TEXT_CHILDREN.contains(owner)) {
                children.add(textElement(key));
            } else if (token != JsonToken.VALUE_NULL) {
                List<String> words = Text.words(text());
                if (words.size() > 1) {
                    throw Refusal.invalid(Text.quoted(field) + " has the item " + Text.quoted(text())
                            + ", which is ambiguous: lists are space-separated, so an item cannot hold a space");
                }
                items.addAll(words);
            }
        }
        if (!items.isEmpty()) {
            attributes.put(key, new Element.Value(String.join(" ", items), Element.Value.Kind.ARRAY));
        }
    }

    private static Element inheriting(Element element, String parentNamespace) {
        boolean inherits = element.namespace().isEmpty() && !element.name().equals("product");
        String namespace = inherits ? parentNamespace : element.namespace();
        List<Element> children = new ArrayList<>(element.children().size());
        element.children().forEach(child -> children.add(inheriting(child, namespace)));
        return new Element(namespace, element.name(), element.attributes(), children, element.text());
    }

    private void skipValue() {
        try {
            json.skipChildren();
        } catch (IOException e) {
            throw malformed(e);
        }
    }

    /** Parses the rest of the document, so that a syntax error is reported in preference to a wrong root. */
    private void finishTokens() {
        while (next() != JsonToken.NOT_AVAILABLE) {
            skipValue();
        }
    }

    private JsonToken nextInEntry() {
        if (offset() - entryStart > Submission.MAX_ENTRY_BYTES) {
            throw Submission.entryTooLarge();
        }
        return next();
    }

    /** Returns the next token, or {@code NOT_AVAILABLE} at the end of the document. */
    private JsonToken next() {
        try {
            return requireNonNullElse(json.nextToken(), JsonToken.NOT_AVAILABLE);
        } catch (IOException e) {
            throw malformed(e);
        }
    }

    private String text() {
        try {
            return json.getText();
        } catch (IOException e) {
            throw malformed(e);
        }
    }

    private long offset() {
        return json.currentLocation().getCharOffset();
    }

    private Refusal malformed(IOException e) {
        JsonLocation at = json.currentLocation();
        String problem = e instanceof JsonProcessingException known ? known.getOriginalMessage() : e.getMessage();
        // Jackson's hints are cut off, because they name Java classes and settings that mean nothing to a publisher.
        String plain = requireNonNullElse(problem, "")
                .replaceAll(
                        " \\((start marker|for \\w+ starting) at .*|, from `.*`|: enable `.*| \\(not recognized as one since.*",
                        "")
                .replaceFirst("^Duplicate field (.*)", "the key $1 is given twice (duplicate)");
        return DocumentReader.malformed(Format.JSON, at.getLineNr(), at.getColumnNr(), plain);
    }

    private static Refusal wrongRoot() {
        return Refusal.invalid(
                "the document must be {\"entry\":{…}} or {\"feed\":{\"entry\":[…]}}, with no other key at the top");
    }
}
