package dev.feedgate.feed;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A valid, completed entry, lacking only what depends on its commit and its reader: the times and the self link.
 *
 * @param head the Atom elements that stand before the content: categories, title, authors and summary
 * @param tenants the tenants whose feeds show it
 * @param searchKeys the keys under which a search finds it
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

    /** The same entry in further tenants' feeds. It does not name them, so none learns of another. */
    public Entry alsoShownTo(List<String> others) {
        Set<String> all = new LinkedHashSet<>(tenants);
        all.addAll(others);
        return new Entry(id, head, event, links, all, searchKeys, revokedSubject);
    }
}
