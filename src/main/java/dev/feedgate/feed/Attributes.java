package dev.feedgate.feed;

import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The attributes that one kind of element may have, in the order in which they are served. */
public final class Attributes {
    static final Attributes NONE = of();

    private final Map<String, Attribute> byName = new LinkedHashMap<>();

    public Attributes(List<Attribute> declared) {
        declared.forEach(each -> byName.put(each.name(), each));
    }

    static Attributes of(Attribute... declared) {
        return new Attributes(List.of(declared));
    }

    public Collection<Attribute> all() {
        return Collections.unmodifiableCollection(byName.values());
    }

    /** Checks an element whose attributes have no defaults and do not depend on the event. */
    Map<String, Element.Value> check(Element element) {
        return check(element, "", false);
    }

    Map<String, Element.Value> check(Element element, String eventType, boolean withDefaults) {
        refuseUnknown(element);
        Map<String, Element.Value> checked = new LinkedHashMap<>();
        for (Attribute attribute : byName.values()) {
            Element.Value value = check(element, attribute, eventType, withDefaults);
            if (value != null) {
                checked.put(attribute.name(), value);
            }
        }
        return checked;
    }

    static Element.@Nullable Value check(Element element, Attribute attribute, String eventType, boolean withDefaults) {
        Element.Value given = element.attributes().get(attribute.name());
        String text = given == null ? "" : Text.trim(given.text());
        if (given != null && !text.isEmpty()) {
            String field = field(element, attribute);
            Element.Value value = attribute.normalise(field, new Element.Value(text, given.kind()));
            if (!attribute.goesWith(eventType)) {
                throw Refusal.invalid(field + " is allowed only" + condition(attribute) + ", not " + eventType);
            }
            return value;
        }
        if (!attribute.goesWith(eventType)) {
            return null;
        }
        if (attribute.required()) {
            String allowed = attribute.values().isEmpty() ? "" : "; allowed: " + String.join(", ", attribute.values());
            throw Refusal.invalid(field(element, attribute) + " is required" + condition(attribute) + allowed);
        }
        String fallback = withDefaults ? attribute.fallback() : null;
        return fallback == null ? null : attribute.normalise(attribute.name(), Element.Value.of(fallback));
    }

    private void refuseUnknown(Element element) {
        for (String name : element.attributes().keySet()) {
            if (!byName.containsKey(name)) {
                throw Refusal.invalid(element.name() + " has the unknown attribute " + Text.quoted(name) + "; allowed: "
                        + (byName.isEmpty() ? "none" : String.join(", ", byName.keySet())));
            }
        }
    }

    private static String field(Element element, Attribute attribute) {
        return element.name() + "." + attribute.name();
    }

    private static String condition(Attribute attribute) {
        return attribute.onlyWith().isEmpty()
                ? ""
                : " with the event type " + String.join(" or ", attribute.onlyWith());
    }
}
