package dev.feedgate.format;

import static java.util.Objects.requireNonNullElse;

import com.ctc.wstx.api.WstxInputProperties;
import com.ctc.wstx.stax.WstxInputFactory;
import com.ctc.wstx.stax.WstxOutputFactory;
import dev.feedgate.feed.Element;
import dev.feedgate.feed.Refusal;
import dev.feedgate.feed.Text;
import java.io.IOException;
import java.io.StringWriter;
import javax.xml.stream.Location;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLOutputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.codehaus.stax2.XMLStreamReader2;
import org.codehaus.stax2.XMLStreamWriter2;

/** Finds the entries in XML documents that follow one another. A DOCTYPE is refused, as the gateway refuses it. */
final class XmlSplitter {
    private static final XMLInputFactory INPUT = new WstxInputFactory();
    private static final XMLOutputFactory OUTPUT = new WstxOutputFactory();

    static {
        INPUT.setProperty(XMLInputFactory.SUPPORT_DTD, false);
        INPUT.setProperty("com.ctc.wstx.lazyParsing", false);
        INPUT.setProperty(WstxInputProperties.P_INPUT_PARSING_MODE, WstxInputProperties.PARSING_MODE_DOCUMENTS);
        // An entry that is cut out of a feed must declare the namespaces that it inherited from the feed.
        OUTPUT.setProperty(XMLOutputFactory.IS_REPAIRING_NAMESPACES, true);
    }

    private final TextInput text;
    private final Splitter.Sink sink;
    private final XMLStreamReader xml;
    private final int linesBefore;

    private XmlSplitter(TextInput text, Splitter.Sink sink) throws XMLStreamException {
        this.text = text;
        this.sink = sink;
        linesBefore = text.line() - 1;
        xml = INPUT.createXMLStreamReader(text);
    }

    static void split(TextInput text, Splitter.Sink sink) throws IOException {
        int linesBefore = text.line() - 1;
        try {
            new XmlSplitter(text, sink).documents();
        } catch (XMLStreamException e) {
            if (e.getCause() instanceof IOException unreadable) {
                throw unreadable;
            }
            Location at = e.getLocation();
            throw DocumentReader.malformed(
                    Format.XML,
                    at == null ? text.line() : linesBefore + at.getLineNumber(),
                    at == null ? 1 : at.getColumnNumber(),
                    e.getMessage());
        }
    }

    private void documents() throws XMLStreamException {
        while (xml.hasNext()) {
            switch (xml.next()) {
                case XMLStreamConstants.DTD -> throw invalid("a DOCTYPE is not allowed; remove it");
                case XMLStreamConstants.START_DOCUMENT -> requireSameEncoding();
                case XMLStreamConstants.START_ELEMENT -> root();
                default -> {}
            }
        }
    }

    private void requireSameEncoding() {
        String declared = requireNonNullElse(xml.getCharacterEncodingScheme(), "UTF-8");
        String used = text.charset().name();
        boolean unicode = Text.startsWithIgnoreCase(declared, "UTF") && used.startsWith("UTF");
        if (!unicode && !used.equalsIgnoreCase(declared)) {
            throw invalid("this document is in " + Text.quoted(declared) + " and the first is in " + used
                    + "; publish them as separate files");
        }
    }

    private void root() throws XMLStreamException {
        if (xml.getLocalName().equals("entry")) {
            entry();
        } else if (xml.getLocalName().equals("feed") && Element.ATOM.equals(xml.getNamespaceURI())) {
            feed();
        } else {
            throw invalid("the root must be an entry or a feed in the namespace " + Element.ATOM);
        }
    }

    private void feed() throws XMLStreamException {
        while (xml.nextTag() == XMLStreamConstants.START_ELEMENT) {
            if (xml.getLocalName().equals("entry")) {
                entry();
            } else {
                if (Element.ATOM.equals(xml.getNamespaceURI()) || Element.EVENT.equals(xml.getNamespaceURI())) {
                    Splitter.requireFeedMetadata(xml.getLocalName(), line());
                }
                ((XMLStreamReader2) xml).skipElement();
            }
        }
    }

    private void entry() throws XMLStreamException {
        int line = line();
        StringWriter copy = new StringWriter();
        XMLStreamWriter2 out = (XMLStreamWriter2) OUTPUT.createXMLStreamWriter(copy);
        int depth = 0;
        do {
            int event = depth == 0 ? xml.getEventType() : xml.next();
            if (event != XMLStreamConstants.COMMENT && event != XMLStreamConstants.PROCESSING_INSTRUCTION) {
                out.copyEventFromReader((XMLStreamReader2) xml, false);
            }
            depth += xml.isStartElement() ? 1 : xml.isEndElement() ? -1 : 0;
        } while (depth > 0);
        out.close();
        sink.accept(new EntryText(Format.XML, copy.toString()), line);
        text.progress();
    }

    private int line() {
        return linesBefore + xml.getLocation().getLineNumber();
    }

    private Refusal invalid(String problem) {
        return Refusal.invalid("line " + line() + ": " + problem);
    }
}
