package dev.feedgate.store;

import static java.util.Objects.requireNonNull;

import dev.feedgate.feed.EntryId;
import dev.feedgate.feed.Feed;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * The newest entries of one history, whole and with no gap, in bounded memory. The store's thread adds to it, and any
 * may read it: the lock is held only to copy references.
 */
final class RecentEntries {
    /** What an entry, and each of its tenants, costs beside its text. */
    private static final int ENTRY_BYTES = 500;

    private static final int TENANT_BYTES = 200;

    /**
     * What the log held for one feed after some position, at one moment.
     *
     * @param entries oldest first
     * @param completeAfter the feed has no entry after this position that is not among the recent ones
     */
    record Slice(List<LogEntry> entries, long completeAfter, long head, long removedThrough) {}

    private final long maxBytes;
    private final Deque<LogEntry> all = new ArrayDeque<>();
    private final Map<String, Deque<LogEntry>> byTenant = new HashMap<>();
    private final Map<UUID, LogEntry> byId = new HashMap<>();

    /** For each tenant's hash, the newest of its entries that is no longer here. A collision only costs a query. */
    private final long[] dropped = new long[History.TENANT_SLOTS];

    private final long start;
    private long droppedThrough;
    private long head;
    private long removedThrough;
    private long bytes;

    /** What has been added since a reader last looked. */
    private long unreadBytes;

    RecentEntries(long head, long removedThrough, long maxBytes) {
        this.start = head;
        this.head = head;
        this.removedThrough = removedThrough;
        this.maxBytes = maxBytes;
    }

    /** @param entries the next ones of the log, oldest first */
    synchronized void add(List<LogEntry> entries, long nowRemovedThrough) {
        removedThrough = nowRemovedThrough;
        // On a pod that only publishes, keeping more than the newest commit is just work for the garbage collector.
        while (unreadBytes > maxBytes && !entries.isEmpty() && !all.isEmpty()) {
            dropOldest();
        }
        for (LogEntry entry : entries) {
            head = entry.position();
            List<String> tenants = entry.tenants().unpack();
            all.add(entry);
            byId.put(entry.at().id(), entry);
            tenants.forEach(tenant -> byTenant.computeIfAbsent(tenant, first -> new ArrayDeque<>(2))
                    .add(entry));
            long weight = weight(entry, tenants);
            bytes += weight;
            unreadBytes += weight;
            while (!all.isEmpty() && (bytes > maxBytes || !entry.isWhole())) {
                dropOldest();
            }
        }
        while (!all.isEmpty() && all.element().position() <= removedThrough) {
            dropOldest();
        }
    }

    synchronized @Nullable LogEntry find(EntryId id) {
        unreadBytes = 0;
        return byId.get(id.uuid());
    }

    /**
     * Returns the feed's entries after one position and up to another, as if the log ended there.
     *
     * @param most if the feed has more entries than this in the range, the slice holds only the newest
     */
    synchronized Slice between(Feed feed, long position, long through, int most) {
        unreadBytes = 0;
        String tenant = feed.tenant();
        long completeAfter = completeAfter(feed);
        Deque<LogEntry> ofFeed = tenant == null ? all : byTenant.get(tenant);
        List<LogEntry> entries = new ArrayList<>();
        for (Iterator<LogEntry> older = ofFeed == null ? Collections.emptyIterator() : ofFeed.descendingIterator();
                older.hasNext(); ) {
            LogEntry entry = older.next();
            if (entry.position() <= position) {
                break;
            }
            if (entry.position() > through) {
                continue;
            }
            if (entries.size() == most) {
                completeAfter = entry.position();
                break;
            }
            entries.add(entry);
        }
        Collections.reverse(entries);
        return new Slice(entries, completeAfter, Math.min(head, through), removedThrough);
    }

    /** See {@link Slice}. It never moves back. */
    synchronized long completeAfter(Feed feed) {
        String tenant = feed.tenant();
        return Math.max(start, tenant == null ? droppedThrough : dropped[History.tenantSlot(tenant)]);
    }

    private void dropOldest() {
        LogEntry entry = all.remove();
        List<String> tenants = entry.tenants().unpack();
        byId.remove(entry.at().id(), entry);
        for (String tenant : tenants) {
            Deque<LogEntry> ofTenant = requireNonNull(byTenant.get(tenant));
            ofTenant.remove();
            if (ofTenant.isEmpty()) {
                byTenant.remove(tenant);
            }
            dropped[History.tenantSlot(tenant)] = entry.position();
        }
        droppedThrough = entry.position();
        bytes -= weight(entry, tenants);
    }

    private static long weight(LogEntry entry, List<String> tenants) {
        return !entry.isWhole()
                ? 0
                : ENTRY_BYTES
                        + (long) TENANT_BYTES * tenants.size()
                        + 2L * entry.tenants().joined().length()
                        + requireNonNull(entry.terms()).length()
                        + requireNonNull(entry.xml()).length()
                        + requireNonNull(entry.json()).length();
    }
}
