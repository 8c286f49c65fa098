package dev.feedgate.store;

import dev.feedgate.feed.Feed;
import dev.feedgate.feed.MessageType;
import java.util.concurrent.atomic.AtomicLongArray;

/**
 * When each feed last changed and each credential was last revoked, over one unbroken stretch of following the log.
 * Whatever was cached under another history is void.
 *
 * <p>Names are hashed into tables of fixed size. A collision makes something look changed that is not, which costs a
 * query; nothing changed ever looks unchanged. One thread writes, and it moves the head last.
 */
public final class History {
    static final int TENANT_SLOTS = 1 << 17;
    private static final String ISSUER = MessageType.Revokes.ISSUER.subject("");
    private static final String DOMAIN = MessageType.Revokes.DOMAIN.subject("");

    private final AtomicLongArray tenants = new AtomicLongArray(TENANT_SLOTS);
    private final AtomicLongArray subjects = new AtomicLongArray(1 << 18);

    /** Nearly all cached tokens share an issuer and a domain, which the many other subjects must not collide with. */
    private final AtomicLongArray wideSubjects = new AtomicLongArray(1 << 10);

    private final Object identity = new Object();
    private final RecentEntries recent;
    private final RecentPager recentPager;
    private final long start;
    private volatile long newestChange;
    private volatile long head;
    private volatile long removedThrough;

    /** @param recentBytes for the recent entries and their readers' cursors, half each */
    History(long head, long removedThrough, long recentBytes) {
        this.recent = new RecentEntries(head, removedThrough, recentBytes / 2);
        this.recentPager = new RecentPager(recent, recentBytes / 2);
        this.start = head;
        this.head = head;
        this.removedThrough = removedThrough;
    }

    /** What a cached value keeps to name its history by, without keeping a void history's tables in memory. */
    public Object identity() {
        return identity;
    }

    /** Every change up to this position is known. */
    public long head() {
        return head;
    }

    public long removedThrough() {
        return removedThrough;
    }

    /** A position at or after the feed's newest known entry. */
    public long lastChange(Feed feed) {
        return Math.max(start, feed.tenant() == null ? newestChange : tenants.get(tenantSlot(feed.tenant())));
    }

    /** A position at or after the newest event that revoked this subject since the history began; else 0. */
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
