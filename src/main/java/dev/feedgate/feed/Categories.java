package dev.feedgate.feed;

import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What categories mean: how they compare, which ones an event implies, and which ones contradict it. */
public final class Categories {
    public static final String TENANT = "tid:";
    public static final String RESOURCE = "rid:";
    static final String TYPE = "type:";
    static final String PRIVATE = "cloudfeeds:private";

    private static final String REGION = "rgn:";
    private static final String DATA_CENTER = "dc:";
    private static final String UPDATED = "updatedattributes:";
    private static final String HYBRID = ".hybrid";

    private Categories() {}

    /**
     * Returns the spelling by which categories are compared. It is lower case, except that a tenant id after
     * {@code tid:} keeps its case.
     */
    public static String key(String term) {
        return Text.startsWithIgnoreCase(term, TENANT)
                ? TENANT + Text.trim(term.substring(TENANT.length()))
                : term.toLowerCase(Locale.ROOT);
    }

    /** Whether categories with this prefix decide who sees an entry, or have to agree with its event. */
    public static boolean hasMeaning(String prefix) {
        return Stream.of(TENANT, RESOURCE, TYPE, REGION, DATA_CENTER).anyMatch(prefix::equalsIgnoreCase);
    }

    /**
     * Returns the keys under which a search finds an entry: its categories' keys, and one key for each item of an
     * {@code updatedAttributes:} list.
     */
    static Set<String> searchable(Set<String> keys) {
        Set<String> searchable = new LinkedHashSet<>(keys);
        for (String key : keys) {
            if (key.startsWith(UPDATED)) {
                Text.words(key.substring(UPDATED.length())).forEach(item -> searchable.add(UPDATED + item));
            }
        }
        return searchable;
    }

    /** Returns the categories that the gateway adds to a bare entry, in the order in which they are served. */
    static List<String> implied(Event event) {
        List<String> terms = new ArrayList<>();
        add(terms, TENANT, event.tenantId());
        add(terms, REGION, event.element().attribute("region"));
        add(terms, DATA_CENTER, event.element().attribute("dataCenter"));
        add(terms, RESOURCE, event.element().attribute("resourceId"));
        String kind = isHybrid(event) ? event.kind() + HYBRID : event.kind();
        terms.add(kind);
        terms.add(TYPE + kind);
        for (Attribute attribute : event.type().attributes().all()) {
            if (attribute.category()) {
                add(terms, attribute.name() + ":", event.product().attribute(attribute.name()));
            }
        }
        return terms;
    }

    /**
     * Checks a category that the event does not imply.
     *
     * @param keys the keys of all the categories that the publisher sent
     */
    static void check(String term, Set<String> keys, Element sent, Event event) {
        String key = key(term);
        if (key.startsWith(TENANT)) {
            checkTenant(term, key.substring(TENANT.length()), event);
            return;
        }
        // A rid: category needs no limit of its own, because it must equal the resourceId, whose length is checked.
        Text.checked("category.term", term, key.startsWith(RESOURCE) ? Integer.MAX_VALUE : Text.MAX_NAME);
        if (key.startsWith(REGION)) {
            checkPlace(term, REGION, "region", keys, sent);
        } else if (key.startsWith(DATA_CENTER)) {
            checkPlace(term, DATA_CENTER, "dataCenter", keys, sent);
        } else if (key.startsWith(RESOURCE)) {
            requireAgreement(term, RESOURCE, "resourceId", event.element().required("resourceId"));
        } else if (key.startsWith(TYPE) && !(event.tenantId() == null && key.equals(TYPE + event.kind() + HYBRID))) {
            requireAgreement(term, TYPE, "kind", event.kind());
        }
    }

    private static void checkTenant(String term, String tenant, Event event) {
        if (Text.checked("the tenant of a tid: category", tenant, Text.MAX_NAME).isEmpty()) {
            throw Refusal.invalid("the category tid: names no tenant");
        }
        List<String> listed = event.listedTenants();
        if ((event.tenantId() != null || !listed.isEmpty())
                && !tenant.equals(event.tenantId())
                && !listed.contains(tenant)) {
            throw Refusal.invalid("the category " + Text.quoted(term)
                    + " names a tenant that is neither the event's tenantId nor in the product's tenants");
        }
    }

    private static void checkPlace(String term, String prefix, String attribute, Set<String> keys, Element sent) {
        String stated = Text.trim(requireNonNullElse(sent.attribute(attribute), ""));
        // If an event names no region or data center, the gateway fills in the default and keeps the publisher's own
        // category too. Such a completed entry must be accepted when it is copied to another gateway.
        boolean defaulted = stated.equals(Event.DEFAULT_PLACE)
                && keys.contains(key(prefix + stated))
                && keys.stream().anyMatch(key -> key.startsWith(TYPE));
        if (!stated.isEmpty() && !defaulted) {
            requireAgreement(term, prefix, attribute, stated);
        }
    }

    private static void requireAgreement(String term, String prefix, String field, String value) {
        if (!Text.trim(term.substring(prefix.length())).equalsIgnoreCase(value)) {
            throw Refusal.invalid("the category %s contradicts the event's %s; write %s or leave it out"
                    .formatted(Text.quoted(term), field, Text.quoted(prefix + value)));
        }
    }

    private static boolean isHybrid(Event event) {
        String tenant = event.tenantId();
        return tenant != null && tenant.startsWith("hybrid:");
    }

    private static void add(List<String> terms, String prefix, @Nullable String value) {
        if (value != null) {
            terms.add(prefix + value);
        }
    }
}
