package dev.feedgate.store;

import dev.feedgate.feed.Feed;
import dev.feedgate.feed.MessageType;
import java.util.concurrent.atomic.AtomicLongArray;

/**
 * Records when each feed last changed and each credential was last revoked, while the pod follows the log without a
 * break. A cached page or token carries the position at which it was read, and is compared with this record whenever it
 * is used. Nothing has to be evicted when an entry arrives. After a break the pod starts a new history, and whatever
 * was cached under the old history is void.
 *
 * <p>Something that has changed never looks unchanged. Names are hashed into tables of fixed size, and a slot only ever
 * moves forward, so a collision can only cause a needless query. One thread writes, and it moves the head last, so a
 * thread that sees a head also sees every change up to that head.
 */
public final class History {
    static final int TENANT_SLOTS = 1 << 17;
    private static final String ISSUER = MessageType.Revokes.ISSUER.subject("");
    private static final String DOMAIN = MessageType.Revokes.DOMAIN.subject("");

    private final AtomicLongArray tenants = new AtomicLongArray(TENANT_SLOTS);
    private final AtomicLongArray subjects = new AtomicLongArray(1 << 18);

    /**
     * Issuers and domains have their own table. Nearly all cached tokens share them, so a collision with a revoked user
     * or token would void nearly all cached tokens.
     */
    private final AtomicLongArray wideSubjects = new AtomicLongArray(1 << 10);

    private final Object identity = new Object();
    private final RecentEntries recent;
    private final RecentPager recentPager;
    private final long start;
    private volatile long newestChange;
    private volatile long head;
    private volatile long removedThrough;

    /** @param recentBytes memory that is split evenly between the recent entries and their readers' cursors */
    History(long head, long removedThrough, long recentBytes) {
        this.recent = new RecentEntries(head, removedThrough, recentBytes / 2);
        this.recentPager = new RecentPager(recent, recentBytes / 2);
        this.start = head;
        this.head = head;
        this.removedThrough = removedThrough;
    }

    /**
     * Returns an object that stands for this history. Cached values hold it instead of the history, so that they do not
     * keep an old history's tables in memory.
     */
    public Object identity() {
        return identity;
    }

    /** Returns the position up to which every change has been recorded. */
    public long head() {
        return head;
    }

    public long removedThrough() {
        return removedThrough;
    }

    /** Returns a position at or after the feed's newest known entry. */
    public long lastChange(Feed feed) {
        return Math.max(start, feed.tenant() == null ? newestChange : tenants.get(tenantSlot(feed.tenant())));
    }

    /**
     * Returns a position at or after the newest event that revoked this subject during this history. If no event did,
     * the result is 0 unless another subject shares the slot.
     */
    public long lastRevocation(String subject) {
        AtomicLongArray table = tableOf(subject);
        return table.get(slot(table.length(), subject));
    }

    public RecentPager recentPager() {
        return recentPager;
    }

    RecentEntries recent() {
        return recent;
    }

    void record(LogEntry entry) {
        long position = entry.at().position();
        String revokedSubject = entry.revokedSubject();
        entry.tenants().unpack().forEach(tenant -> tenants.accumulateAndGet(tenantSlot(tenant), position, Math::max));
        if (revokedSubject != null) {
            AtomicLongArray table = tableOf(revokedSubject);
            table.accumulateAndGet(slot(table.length(), revokedSubject), position, Math::max);
        }
        newestChange = Math.max(newestChange, position);
    }

    void advance(long newHead, long newRemovedThrough) {
        removedThrough = newRemovedThrough;
        head = newHead;
    }

    private AtomicLongArray tableOf(String subject) {
        return subject.startsWith(ISSUER) || subject.startsWith(DOMAIN) ? wideSubjects : subjects;
    }

    static int tenantSlot(String tenant) {
        return slot(TENANT_SLOTS, tenant);
    }

    private static int slot(int slots, String name) {
        return (name.hashCode() * 0x9E3779B9) >>> Integer.numberOfLeadingZeros(slots - 1);
    }
}
