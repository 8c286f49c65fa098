package dev.feedgate.feed;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A checked event, with its one product. */
record Event(MessageType type, Element element, Element product) {
    private static final Duration MAX_AHEAD = Duration.ofMinutes(10);

    static final String DEFAULT_PLACE = "GLOBAL";

    /**
     * An environment may have any name. These names are put in upper case, because existing readers compare with them.
     */
    private static final Set<String> ENVIRONMENTS = Set.of("PROD", "PREPROD", "STAGE", "QA", "DEV", "UAT", "LOCAL");

    private static final Attributes ATTRIBUTES = Attributes.of(
            Attribute.required("id", ValueType.UUID),
            Attribute.required("version", ValueType.NAME),
            // The type is required, but the message type checks that, because its error can list the allowed values.
            Attribute.optional("type", ValueType.NAME),
            // The longest allowed resourceId depends on the message type, so the length is checked later.
            Attribute.required("resourceId", ValueType.TEXT),
            Attribute.required("eventTime", ValueType.TIME),
            Attribute.optional("tenantId", ValueType.NAME),
            Attribute.optional("resourceName", ValueType.NAME),
            Attribute.optional("resourceURI", ValueType.URI),
            Attribute.optional("referenceId", ValueType.NAME),
            Attribute.optional("parentTenantId", ValueType.NAME),
            Attribute.optional("rootAction", ValueType.NAME),
            Attribute.optional("clientUsername", ValueType.NAME),
            Attribute.optional("agentUsername", ValueType.NAME),
            Attribute.optional("rackspaceAccountNumber", ValueType.NAME),
            Attribute.optional("startTime", ValueType.TIME),
            Attribute.optional("endTime", ValueType.TIME),
            Attribute.optional("duration", ValueType.DURATION),
            Attribute.optional("severity", ValueType.NAME, "INFO", "WARNING", "CRITICAL"),
            Attribute.withDefault("environment", "PROD"),
            Attribute.withDefault("region", DEFAULT_PLACE),
            Attribute.withDefault("dataCenter", DEFAULT_PLACE));

    static Event check(Element event, List<MessageType> types, boolean withDefaults, Instant now) {
        event.requireNamespace(Element.EVENT);
        Map<String, Element.Value> values = ATTRIBUTES.check(event, "", withDefaults);
        requireNotAhead(
                "event.eventTime", requireNonNull(values.get("eventTime")).text(), now);
        values.computeIfPresent("environment", (name, value) -> environment(value));
        Element given = event.wrapped("product");
        MessageType type = typeOf(given, types);
        Text.checked(
                "event.resourceId", requireNonNull(values.get("resourceId")).text(), type.maxResourceId());
        String eventType = type.eventType(event);
        values.put("type", Element.Value.of(eventType));
        Element product = type.check(given, eventType, withDefaults);
        for (Attribute attribute : type.attributes().all()) {
            String cutoff = attribute.type() == ValueType.CUTOFF ? product.attribute(attribute.name()) : null;
            if (cutoff != null) {
                Text.words(cutoff).forEach(time -> requireNotAhead("product." + attribute.name(), time, now));
            }
        }
        return new Event(type, new Element(Element.EVENT, "event", values, List.of(product), ""), product);
    }

    private static void requireNotAhead(String field, String time, Instant now) {
        if (Times.parse(field, time).isAfter(now.plus(MAX_AHEAD))) {
            throw Refusal.invalid(field + " " + time + " is more than 10 minutes ahead; check the publisher's clock");
        }
    }

    private static Element.Value environment(Element.Value given) {
        String upper = given.text().toUpperCase(Locale.ROOT);
        return ENVIRONMENTS.contains(upper) ? Element.Value.of(upper) : given;
    }

    private static MessageType typeOf(Element product, List<MessageType> types) {
        String version = Text.trim(requireNonNullElse(product.attribute("version"), ""));
        List<String> versions = new ArrayList<>();
        for (MessageType type : types) {
            if (type.namespace().equals(product.namespace())) {
                if (type.version().equals(version)) {
                    return type;
                }
                versions.add(type.version());
            }
        }
        if (versions.isEmpty()) {
            throw Refusal.invalid("product has the unknown namespace (in JSON, @type) "
                    + Text.quoted(product.namespace()) + "; allowed: "
                    + types.stream().map(MessageType::namespace).distinct().collect(Collectors.joining(", ")));
        }
        throw Refusal.invalid("product.version must be " + String.join(" or ", versions) + " for " + product.namespace()
                + ", not " + Text.quoted(version));
    }

    EntryId id() {
        return new EntryId(UUID.fromString(element.required("id")));
    }

    @Nullable
    String tenantId() {
        return element.attribute("tenantId");
    }

    List<String> listedTenants() {
        return Text.words(requireNonNullElse(product.attribute("tenants"), ""));
    }

    /** Returns the category that names this kind of event, such as {@code cloudidentity.token.token.delete}. */
    String kind() {
        String namespace = type.namespace();
        return String.join(
                        ".",
                        product.required("serviceCode"),
                        namespace.substring(Math.max(namespace.lastIndexOf('/'), namespace.lastIndexOf(':')) + 1),
                        product.required("resourceType"),
                        element.required("type"))
                .toLowerCase(Locale.ROOT);
    }

    @Nullable
    String revokedSubject() {
        MessageType.Revokes revokes = type.revokes().in(product);
        return revokes == MessageType.Revokes.NOTHING ? null : revokes.subject(element.required("resourceId"));
    }
}
