package dev.feedgate.feed;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/**
 * One kind of product, as the built-in YAML or the operator's YAML declares it.
 *
 * @param attributes all of the product's attributes, including {@code serviceCode}, {@code version} and
 *     {@code resourceType}
 */
public record MessageType(
        String namespace,
        String version,
        List<String> eventTypes,
        Revokes revokes,
        Attributes attributes,
        Map<String, Child> children) {

    /** A repeated element inside the product. */
    public record Child(int min, int max, Attributes attributes) {}

    /**
     * What an event's resourceId names. A cached answer from Keystone that involves the named thing must be checked
     * again.
     */
    public enum Revokes {
        NOTHING,
        TOKEN,
        USER,
        SESSION,
        CLIENT,
        TENANT,
        DOMAIN,
        ISSUER,
        /** The product's attribute {@code by} says which of the other constants applies. */
        BY;

        /**
         * Returns the name by which a revoking event is matched with cached credentials. A token is hashed, so the name
         * holds no secret.
         */
        public String subject(String resourceId) {
            return name().toLowerCase(Locale.ROOT) + ":" + (this == TOKEN ? Text.sha256(resourceId) : resourceId);
        }

        Revokes in(Element product) {
            return this != BY
                    ? this
                    : Stream.of(values())
                            .filter(each -> each != BY && each.name().equalsIgnoreCase(product.attribute("by")))
                            .findFirst()
                            .orElse(NOTHING);
        }
    }

    /** The attributes that every product has, followed by a type's own. */
    public static Attributes productAttributes(
            String serviceCode, String version, String resourceType, List<Attribute> own) {
        List<Attribute> all = new ArrayList<>(List.of(
                Attribute.required("serviceCode", ValueType.NAME, serviceCode),
                Attribute.required("version", ValueType.NAME, version),
                Attribute.required("resourceType", ValueType.NAME, resourceType)));
        all.addAll(own);
        return new Attributes(all);
    }

    /** Returns the longest allowed resourceId, which is greater when the resourceId is a token. */
    int maxResourceId() {
        return revokes == Revokes.TOKEN ? Text.MAX_TOKEN : Text.MAX_NAME;
    }

    String eventType(Element event) {
        Attribute type = new Attribute("type", ValueType.NAME, true, false, eventTypes, null, List.of(), false);
        return requireNonNull(Attributes.check(event, type, "", false)).text();
    }

    Element check(Element product, String eventType, boolean withDefaults) {
        Map<String, Element.Value> values = attributes.check(product, eventType, withDefaults);
        product.holdsOnly(children.keySet());
        List<Element> checked = new ArrayList<>();
        children.forEach((name, declared) -> {
            for (Element child : product.children(name, declared.min(), declared.max())) {
                child.holdsOnly(List.of());
                checked.add(new Element(
                        namespace, name, declared.attributes().check(child, eventType, withDefaults), List.of(), ""));
            }
        });
        return new Element(namespace, "product", values, checked, "");
    }
}
