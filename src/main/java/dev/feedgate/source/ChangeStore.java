package dev.feedgate.source;

import static java.util.stream.Collectors.toUnmodifiableSet;

import dev.feedgate.feed.EntryId;
import dev.feedgate.feed.Refusal;
import dev.feedgate.feed.Text;
import dev.feedgate.format.PreparedEntry;
import dev.feedgate.source.Change.Kind;
import dev.feedgate.store.SourceEntryTable.Announcement;
import dev.feedgate.store.Store;
import dev.feedgate.store.SuspendedUsers;
import io.vertx.core.Future;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Appends a source's changes to the log. A change that was published before is left out, even if its entry has expired. */
final class ChangeStore {
    private static final Set<Kind> STATES = Set.of(Kind.USER_DISABLED, Kind.USER_ENABLED, Kind.USER_DELETED);

    /** @param part what tells the change from the event's other changes; empty for the event's main change */
    record Item(SourceEvent event, String part, Change change) {
        Item with(Change other) {
            return new Item(event, part, other);
        }
    }

    private final Store store;
    private final String source;
    private final SourceEntries entries;
    private final SourceMetrics metrics;

    ChangeStore(Store store, String source, SourceEntries entries, SourceMetrics metrics) {
        this.store = store;
        this.source = source;
        this.entries = entries;
        this.metrics = metrics;
    }

    Future<Void> append(List<Item> items) {
        return unpublished(items)
                .compose(this::withSuspensions)
                .compose(this::publish)
                .compose(stored -> rememberSuspensions(items));
    }

    private Future<List<Item>> unpublished(List<Item> items) {
        List<Announcement> announcements = items.stream()
                .map(item -> new Announcement(
                        id(item), item.event().list(), item.event().time()))
                .toList();
        return store.sources(table -> table.entries().announce(source, announcements))
                .map(published -> items.stream()
                        .filter(item -> !published.contains(id(item)))
                        .toList());
    }

    private Future<Void> publish(List<Item> items) {
        List<PreparedEntry> prepared = new ArrayList<>();
        for (Item item : items) {
            if (entries.isTooFarAhead(item.event().time())) {
                metrics.fromTheFuture(item.event());
            }
            try {
                prepared.add(
                        PreparedEntry.of(entries.entry(id(item), item.event().time(), item.change())));
            } catch (Refusal refusal) {
                metrics.skipped(item.event(), refusal.getMessage());
            }
        }
        if (prepared.isEmpty()) {
            return Future.succeededFuture();
        }
        return store.append(prepared)
                .onSuccess(receipt -> metrics.entries.increment(Collections.frequency(receipt.stored(), true)))
                .mapEmpty();
    }

    /** A server says on every edit that the user is enabled. That becomes an UNSUSPEND only if the user is suspended. */
    private Future<List<Item>> withSuspensions(List<Item> items) {
        Set<String> enabled = users(items, Set.of(Kind.USER_ENABLED));
        if (enabled.isEmpty()) {
            return Future.succeededFuture(items);
        }
        List<EntryId> ids = items.stream().map(this::id).toList();
        return store.suspendedUsers(table -> table.find(enabled, ids)).map(found -> decide(items, found));
    }

    /** A change that another pod has stored meanwhile already counts in what was found, so it is left out. */
    private List<Item> decide(List<Item> items, SuspendedUsers.Found found) {
        Set<String> suspended = new HashSet<>(found.suspended());
        List<Item> decided = new ArrayList<>();
        for (Item item : items) {
            if (found.stored().contains(id(item))) {
                continue;
            }
            Change change = item.change();
            if (change.kind() == Kind.USER_DISABLED) {
                suspended.add(change.id());
            } else if (change.kind() == Kind.USER_ENABLED && !suspended.remove(change.id())) {
                change = change.as(Kind.USER_EDITED);
            }
            decided.add(item.with(change));
        }
        return decided;
    }

    /** Also runs for changes that were published before, since their pod may have died before this step. */
    private Future<Void> rememberSuspensions(List<Item> items) {
        Set<String> users = users(items, STATES);
        return users.isEmpty() ? Future.succeededFuture() : store.suspendedUsers(table -> table.remember(users));
    }

    private EntryId id(Item item) {
        return entries.id(item.event().key(), item.part());
    }

    /** Leaves out the ids that no entry can hold, since the database might refuse those too. */
    private static Set<String> users(List<Item> items, Set<Kind> kinds) {
        return items.stream()
                .map(Item::change)
                .filter(change -> kinds.contains(change.kind()))
                .map(Change::id)
                .filter(id -> id.length() <= Text.MAX_NAME && id.codePoints().allMatch(Text::fitsXml))
                .collect(toUnmodifiableSet());
    }
}
