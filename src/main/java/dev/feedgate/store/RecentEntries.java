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
 * The newest entries of one {@link History}, kept in bounded memory so that most reads need no query.
 *
 * <p>The entries here are always an unbroken run of the log that ends at the head, because they are added in order and
 * only the oldest is ever dropped. Every {@link Slice} says from which position on it is complete, so a caller can tell
 * "no entries" from "entries that were dropped".
 *
 * <p>The store's thread adds entries, and any thread may read them. A reader holds the lock only to copy references.
 */
final class RecentEntries {
    /** Estimates of the memory that an entry, and each of its tenants, takes in addition to its text. */
    private static final int ENTRY_BYTES = 500;

    private static final int TENANT_BYTES = 200;

    /**
     * One feed's entries after some position, as they were at one moment.
     *
     * @param entries oldest first
     * @param completeAfter the position after which none of the feed's entries has been dropped or left out
     */
    record Slice(List<LogEntry> entries, long completeAfter, long head, long removedThrough) {}

    private final long maxBytes;
    private final Deque<LogEntry> all = new ArrayDeque<>();
    private final Map<String, Deque<LogEntry>> byTenant = new HashMap<>();
    private final Map<UUID, LogEntry> byId = new HashMap<>();

    /**
     * For each slot of the tenants' hash, the position of the newest dropped entry. A collision only causes a query.
     */
    private final long[] dropped = new long[History.TENANT_SLOTS];

    private final long start;
    private long droppedThrough;
    private long head;
    private long removedThrough;
    private long bytes;

    /** The bytes added since the last read. */
    private long unreadBytes;

    RecentEntries(long head, long removedThrough, long maxBytes) {
        this.start = head;
        this.head = head;
        this.removedThrough = removedThrough;
        this.maxBytes = maxBytes;
    }

    /** @param entries the log's next entries, oldest first */
    synchronized void add(List<LogEntry> entries, long nowRemovedThrough) {
        removedThrough = nowRemovedThrough;
        // If nobody reads from this pod, it keeps only the newest commit. More would only burden the garbage collector.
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

    /** Returns the position after which none of the feed's entries has been dropped. This position never moves back. */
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
