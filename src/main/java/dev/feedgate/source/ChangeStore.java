package dev.feedgate.source;

import static java.util.stream.Collectors.toUnmodifiableSet;

import dev.feedgate.feed.EntryId;
import dev.feedgate.feed.Refusal;
import dev.feedgate.feed.Text;
import dev.feedgate.format.PreparedEntry;
import dev.feedgate.source.Change.Kind;
import dev.feedgate.store.Store;
import dev.feedgate.store.SuspendedUsers;
import io.vertx.core.Future;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;

/** Completes a source's changes with what their events leave out, and appends them. Doing so twice changes nothing. */
final class ChangeStore {
    private static final Set<Kind> STATES = Set.of(Kind.USER_DISABLED, Kind.USER_ENABLED, Kind.USER_DELETED);

    /** @param member empty, unless the event has a change for each member of a group */
    record Item(SourceEvent event, String member, Change change) {}

    private final Store store;
    private final SourceEntries entries;
    private final UserNames names;
    private final SourceMetrics metrics;

    ChangeStore(Store store, SourceEntries entries, UserNames names, SourceMetrics metrics) {
        this.store = store;
        this.entries = entries;
        this.names = names;
        this.metrics = metrics;
    }

    Future<Void> append(List<Item> items) {
        return names.of(users(items, change -> change.kind().namesUser() && change.userName() == null))
                .compose(found -> withSuspensions(items).compose(decided -> append(decided, found)))
                .compose(stored -> {
                    Set<String> users = users(items, change -> STATES.contains(change.kind()));
                    return users.isEmpty()
                            ? Future.succeededFuture()
                            : store.suspendedUsers(table -> table.remember(users));
                });
    }

    private Future<Void> append(List<Item> items, Map<String, String> userNames) {
        List<PreparedEntry> prepared = new ArrayList<>();
        for (Item item : items) {
            Change change = item.change();
            if (entries.isTooFarAhead(item.event().time())) {
                metrics.fromTheFuture(item.event());
            }
            try {
                Change named = change.userName() == null ? change.named(userNames.get(change.id())) : change;
                prepared.add(
                        PreparedEntry.of(entries.entry(id(item), item.event().time(), named)));
            } catch (Refusal refusal) {
                metrics.skipped(item.event(), refusal.getMessage());
            }
        }
        return prepared.isEmpty()
                ? Future.succeededFuture()
                : store.append(prepared)
                        .onSuccess(receipt -> metrics.entries.increment(Collections.frequency(receipt.stored(), true)))
                        .mapEmpty();
    }

    /** Servers say that a user is enabled on every edit. It is news only if the user was suspended. */
    private Future<List<Item>> withSuspensions(List<Item> items) {
        Set<String> enabled = users(items, change -> change.kind() == Kind.USER_ENABLED);
        if (enabled.isEmpty()) {
            return Future.succeededFuture(items);
        }
        List<EntryId> ids = items.stream().map(this::id).toList();
        return store.suspendedUsers(table -> table.find(enabled, ids)).map(found -> decide(items, found));
    }

    /** What is stored already has had its effect on the state, and is left out. */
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
            decided.add(new Item(item.event(), item.member(), change));
        }
        return decided;
    }

    private EntryId id(Item item) {
        return entries.id(item.event().key(), item.member());
    }

    /** Without the ids that no entry can hold, which the database might refuse too. */
    private static Set<String> users(List<Item> items, Predicate<Change> wanted) {
        return items.stream()
                .map(Item::change)
                .filter(wanted)
                .map(Change::id)
                .filter(id -> id.length() <= Text.MAX_NAME && id.codePoints().allMatch(Text::fitsXml))
                .collect(toUnmodifiableSet());
    }
}
