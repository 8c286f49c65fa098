package dev.feedgate.revocation;

import org.jspecify.annotations.Nullable;

/**
 * What is remembered of revocations that there was no room for: their keys, and the latest of their times. That is
 * enough to tell which tokens they cannot have revoked. One thread changes it, and any thread may ask it.
 */
final class DroppedRevocations {
    /** Null while there are none, which is the usual case, since a filter is large. */
    private volatile @Nullable KeyFilter keys;

    private volatile long latest;

    void add(Revocation revocation) {
        KeyFilter filter = keys == null ? new KeyFilter() : keys;
        filter.add(revocation.key());
        keys = filter;
        latest = Math.max(latest, revocation.time());
    }

    /** @param tokenKeys as {@link RevocationKey#pack} gives them */
    boolean mayCover(long[] tokenKeys, long issuedAt) {
        KeyFilter filter = keys;
        return issuedAt < latest && filter != null && filter.mayHaveAny(tokenKeys);
    }

    /** Forgets the keys if none of the revocations covers a token that was issued at this time or later. */
    void forgetIfAllEndBy(long time) {
        if (latest <= time) {
            keys = null;
        }
    }
}
