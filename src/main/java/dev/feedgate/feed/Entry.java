package dev.feedgate.feed;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A valid and completed entry. It lacks only its times, which depend on the commit, and its self link, which depends on
 * the reader.
 *
 * @param head the Atom elements that stand before the content: categories, title, authors and summary
 * @param tenants the tenants whose feeds show the entry
 * @param searchKeys the keys under which a search finds the entry
 * @param revokedSubject see {@link MessageType.Revokes#subject}
 */
public record Entry(
        EntryId id,
        List<Element> head,
        Element event,
        List<Element> links,
        Set<String> tenants,
        Set<String> searchKeys,
        @Nullable String revokedSubject) {

    /**
     * Returns a copy that further tenants' feeds show too. The entry's text does not name those tenants, so no tenant
     * learns of another.
     */
    public Entry alsoShownTo(List<String> others) {
        Set<String> all = new LinkedHashSet<>(tenants);
        all.addAll(others);
        return new Entry(id, head, event, links, all, searchKeys, revokedSubject);
    }
}
