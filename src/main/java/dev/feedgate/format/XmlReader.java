package dev.feedgate.format;

import static java.util.Objects.requireNonNullElse;

import com.ctc.wstx.api.WstxInputProperties;
import com.ctc.wstx.stax.WstxInputFactory;
import dev.feedgate.feed.Element;
import dev.feedgate.feed.Refusal;
import dev.feedgate.feed.Text;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import javax.xml.XMLConstants;
import javax.xml.stream.Location;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;

/** Reads Atom XML. A DOCTYPE is refused, so no entity is ever expanded or fetched. */
final class XmlReader implements DocumentReader {
    private static final XMLInputFactory FACTORY = factory();

    private final String document;
    private final XMLStreamReader xml;
    private int entryStart;

    XmlReader(String document) {
        this.document = withDeclarationFirst(document);
        try {
            this.xml = FACTORY.createXMLStreamReader(new StringReader(this.document));
        } catch (XMLStreamException e) {
            throw malformed(e);
        }
    }

    private static XMLInputFactory factory() {
        XMLInputFactory factory = new WstxInputFactory();
        factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
        factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
        // Parse eagerly, so that every fault is a checked exception from next().
        factory.setProperty("com.ctc.wstx.lazyParsing", false);
        factory.setProperty(WstxInputProperties.P_MAX_ELEMENT_DEPTH, MAX_DEPTH);
        factory.setProperty(WstxInputProperties.P_MAX_ATTRIBUTE_SIZE, Submission.MAX_BATCH_BYTES);
        // Namespace names come from publishers, so they must not pile up in the tables that the JVM and all parsers
        // share.
        factory.setProperty("org.codehaus.stax2.internNsUris", false);
        return factory;
    }

    /**
     * Blanks out an XML declaration that is not at the very start, which the parser would refuse. Blanking rather than
     * cutting keeps the line and column numbers in errors right.
     */
    private static String withDeclarationFirst(String document) {
        int start = document.indexOf('<');
        int end = start > 0 && document.startsWith("<?xml", start) ? document.indexOf("?>", start) : -1;
        if (end < 0) {
            return document;
        }
        return document.substring(0, start)
                + document.substring(start, end + 2).replaceAll("[^\r\n]", " ")
                + document.substring(end + 2);
    }

    @Override
    public boolean openFeed() {
        nextChild();
        boolean feed = xml.getLocalName().equals("feed");
        if (!(feed || xml.getLocalName().equals("entry")) || !namespace().equals(Element.ATOM)) {
            throw Refusal.invalid("the root must be an entry or a feed in the namespace " + Element.ATOM + ", not "
                    + Text.quoted(xml.getLocalName()) + " in " + Text.quoted(namespace()));
        }
        return feed;
    }

    @Override
    public boolean nextEntry() {
        while (nextChild()) {
            if (xml.getLocalName().equals("entry")) {
                return true;
            }
            Element other = entry();
            // An extension element is ignored. An element with children is refused, because ignoring it might lose
            // entries.
            if (other.namespace().equals(Element.ATOM)
                    || other.namespace().equals(Element.EVENT)
                    || !other.children().isEmpty()) {
                DocumentReader.requireFeedMetadata(other.name());
            }
        }
        return false;
    }

    @Override
    public Element entry() {
        entryStart = offset();
        Element entry = element();
        // The parser stands at the start of the end tag.
        DocumentReader.requireEntrySize(document, entryStart, document.indexOf('>', offset()) + 1);
        return entry;
    }

    @Override
    public void finish() {
        while (next() != XMLStreamConstants.END_DOCUMENT) {
            // Only comments, instructions and spaces get past the parser here.
        }
        try {
            xml.close();
        } catch (XMLStreamException e) {
            throw malformed(e);
        }
    }

    private Element element() {
        String namespace = namespace();
        String name = xml.getLocalName();
        Map<String, Element.Value> attributes = attributes();
        List<Element> children = new ArrayList<>();
        StringBuilder text = new StringBuilder();
        for (int event = next(); event != XMLStreamConstants.END_ELEMENT; event = next()) {
            if (offset() - entryStart > Submission.MAX_ENTRY_BYTES) {
                throw Submission.entryTooLarge();
            }
            if (event == XMLStreamConstants.START_ELEMENT) {
                children.add(element());
            } else if (isText(event)) {
                text.append(xml.getTextCharacters(), xml.getTextStart(), xml.getTextLength());
            }
        }
        return new Element(namespace, name, attributes, children, text.toString());
    }

    private Map<String, Element.Value> attributes() {
        Map<String, Element.Value> attributes = new LinkedHashMap<>();
        for (int i = 0; i < xml.getAttributeCount(); i++) {
            String namespace = requireNonNullElse(xml.getAttributeNamespace(i), "");
            String name = xml.getAttributeLocalName(i);
            if (isDropped(namespace, name)) {
                continue;
            }
            attributes.put(
                    namespace.isEmpty() ? name : xml.getAttributePrefix(i) + ":" + name,
                    Element.Value.of(xml.getAttributeValue(i)));
        }
        return attributes;
    }

    /**
     * Whether an attribute is ignored. Editors and libraries add these attributes, and they say nothing about the
     * event.
     */
    private static boolean isDropped(String namespace, String name) {
        return switch (namespace) {
            case XMLConstants.W3C_XML_SCHEMA_INSTANCE_NS_URI -> name.equals("schemaLocation");
            case XMLConstants.XML_NS_URI -> name.equals("lang") || name.equals("base");
            default -> false;
        };
    }

    /** Moves to the next element at this level, and returns false at the end of the enclosing element. */
    private boolean nextChild() {
        while (true) {
            int event = next();
            if (event == XMLStreamConstants.START_ELEMENT || event == XMLStreamConstants.END_ELEMENT) {
                return event == XMLStreamConstants.START_ELEMENT;
            }
            if (isText(event) && !xml.isWhiteSpace()) {
                throw Refusal.invalid("feed may not hold text, and holds " + Text.quoted(Text.trim(xml.getText())));
            }
        }
    }

    private int next() {
        try {
            int event = xml.next();
            if (event == XMLStreamConstants.DTD) {
                throw Refusal.invalid("a DOCTYPE is not allowed; remove it");
            }
            return event;
        } catch (XMLStreamException e) {
            throw malformed(e.getLocation() != null ? e : new XMLStreamException(e.getMessage(), xml.getLocation()));
        }
    }

    private static boolean isText(int event) {
        return event == XMLStreamConstants.CHARACTERS || event == XMLStreamConstants.CDATA;
    }

    private String namespace() {
        return Text.trim(requireNonNullElse(xml.getNamespaceURI(), ""));
    }

    private int offset() {
        return xml.getLocation().getCharacterOffset();
    }

    private static Refusal malformed(XMLStreamException e) {
        Location at = e.getLocation();
        String problem = requireNonNullElse(e.getMessage(), "").replaceFirst("(?s)^ParseError at .*?Message: ", "");
        return DocumentReader.malformed(
                Format.XML, at == null ? 1 : at.getLineNumber(), at == null ? 1 : at.getColumnNumber(), problem);
    }
}
