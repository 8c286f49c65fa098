package dev.feedgate.openapi;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import javax.xml.XMLConstants;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import org.w3c.dom.Element;
import org.w3c.dom.Node;
import org.xml.sax.InputSource;
import org.xml.sax.SAXException;

/** Maps XML to JSON by the rules that the description states, so that one schema judges both formats. */
final class XmlAsJson {
    private static final JsonNodeFactory NODES = JsonNodeFactory.instance;
    private static final Set<String> ALWAYS_ARRAYS = Set.of("category", "link", "workspace", "entry");
    private static final Set<String> BOOLEANS = Set.of("migrated", "multiFactorEnabled");

    private XmlAsJson() {}

    static JsonNode of(String xml) {
        try {
            Element root = DocumentBuilderFactory.newDefaultNSInstance()
                    .newDocumentBuilder()
                    .parse(new InputSource(new StringReader(xml)))
                    .getDocumentElement();
            return NODES.objectNode().set(root.getLocalName(), value(root));
        } catch (IOException | SAXException | ParserConfigurationException e) {
            throw new AssertionError("not well-formed: " + xml, e);
        }
    }

    private static JsonNode value(Element element) {
        ObjectNode object = attributes(element);
        Map<String, List<JsonNode>> children = new LinkedHashMap<>();
        for (Node node = element.getFirstChild(); node != null; node = node.getNextSibling()) {
            if (node instanceof Element child) {
                children.computeIfAbsent(child.getLocalName(), name -> new ArrayList<>())
                        .add(value(child));
            }
        }
        if (children.isEmpty() && !element.getTextContent().isEmpty()) {
            if (object.isEmpty()) {
                return NODES.textNode(element.getTextContent());
            }
            object.put("@text", element.getTextContent());
        }
        children.forEach((name, values) -> object.set(
                name,
                values.size() > 1 || ALWAYS_ARRAYS.contains(name)
                        ? NODES.arrayNode().addAll(values)
                        : values.get(0)));
        if (!Objects.equals(element.getNamespaceURI(), element.getParentNode().getNamespaceURI())) {
            object.put("@type", element.getNamespaceURI());
        }
        return object;
    }

    private static ObjectNode attributes(Element element) {
        ObjectNode object = NODES.objectNode();
        for (int i = 0; i < element.getAttributes().getLength(); i++) {
            Node attribute = element.getAttributes().item(i);
            String name = attribute.getLocalName();
            if (BOOLEANS.contains(name)) {
                object.set(name, Description.json(attribute.getNodeValue()));
            } else if (!XMLConstants.XMLNS_ATTRIBUTE_NS_URI.equals(attribute.getNamespaceURI())) {
                object.put(name, attribute.getNodeValue());
            }
        }
        return element.getLocalName().equals("content") ? object.without("type") : object;
    }
}
