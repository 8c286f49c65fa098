package dev.feedgate.feed;

import java.time.Clock;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Turns what a publisher sent into an entry: checks it, completes it if it is bare, and decides which tenants see it.
 *
 * <p>An entry is bare if it has no {@code type:} category. The gateway then adds default values and the categories that
 * the event implies. Any other entry is taken as complete, which lets entries be copied between gateways unchanged.
 */
public final class EntryRules {
    private static final int MAX_CATEGORIES = 100;
    private static final List<String> PARTS =
            List.of("id", "category", "title", "author", "summary", "content", "link", "updated", "published");

    private final List<MessageType> types;
    private final boolean listedTenants;
    private final Clock clock;

    /** @param listedTenants whether the tenants in a product's {@code tenants} see the entry */
    public EntryRules(List<MessageType> types, boolean listedTenants, Clock clock) {
        this.types = List.copyOf(types);
        this.listedTenants = listedTenants;
        this.clock = clock;
    }

    public Entry accept(Element entry) {
        entry.requireNamespace(Element.ATOM);
        Attributes.NONE.check(entry);
        entry.holdsOnly(PARTS);

        List<Element> head = AtomParts.categories(entry);
        Set<String> keys = new LinkedHashSet<>();
        boolean bare = true;
        for (Element category : head) {
            String key = Categories.key(category.required("term"));
            keys.add(key);
            bare &= !key.startsWith(Categories.TYPE);
        }
        Element sent = AtomParts.event(entry);
        Event event = Event.check(sent, types, bare, clock.instant());
        List<String> implied = Categories.implied(event);
        checkCategories(head, keys, implied, sent, event);

        if (bare) {
            for (String term : implied) {
                if (keys.add(Categories.key(term))) {
                    head.add(Element.atom("category", Map.of("term", Element.Value.of(term)), ""));
                }
            }
        }
        head.add(AtomParts.title(entry, bare));
        head.addAll(AtomParts.authors(entry));
        Element summary = AtomParts.text(entry, "summary");
        if (summary != null) {
            head.add(summary);
        }
        return new Entry(
                event.id(),
                head,
                event.element(),
                AtomParts.links(entry),
                audience(event, keys),
                Categories.searchable(keys),
                event.revokedSubject());
    }

    /**
     * Implied categories do not count toward the limit, so that an entry which one gateway has completed can be copied
     * to another.
     */
    private static void checkCategories(
            List<Element> categories, Set<String> keys, List<String> implied, Element sent, Event event) {
        if (categories.isEmpty()) {
            return;
        }
        Set<String> exempt = implied.stream().map(Categories::key).collect(Collectors.toCollection(HashSet::new));
        int own = 0;
        for (Element category : categories) {
            String term = category.required("term");
            if (!exempt.remove(Categories.key(term))) {
                if (++own > MAX_CATEGORIES) {
                    throw Refusal.invalid("entry has too many categories: at most " + MAX_CATEGORIES
                            + " category elements are allowed");
                }
                Categories.check(term, keys, sent, event);
            }
        }
    }

    private Set<String> audience(Event event, Set<String> keys) {
        if (keys.contains(Categories.PRIVATE)) {
            return Set.of();
        }
        Set<String> tenants = new LinkedHashSet<>();
        if (event.tenantId() != null) {
            tenants.add(event.tenantId());
        }
        for (String key : keys) {
            if (key.startsWith(Categories.TENANT)) {
                tenants.add(key.substring(Categories.TENANT.length()));
            }
        }
        if (listedTenants) {
            tenants.addAll(event.listedTenants());
        }
        return tenants;
    }
}
