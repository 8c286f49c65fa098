package dev.feedgate.page;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Policy;
import java.util.concurrent.atomic.AtomicIntegerArray;

/**
 * Lets a page into a full cache only when it is read a second time. Most pages of a reader who catches up are read once,
 * and the cache would hold them just long enough to make the garbage collector copy them.
 */
final class Admission {
    private static final int SLOTS = 1 << 15;

    private final Policy.Eviction<?, ?> eviction;

    /** The hashes of keys that were turned away. A collision costs one more query, or lets a page in early. */
    private final AtomicIntegerArray seen = new AtomicIntegerArray(SLOTS);

    Admission(Cache<?, ?> cache) {
        eviction = cache.policy().eviction().orElseThrow();
    }

    boolean admits(Object key, int weight) {
        if (eviction.weightedSize().orElseThrow() + weight <= eviction.getMaximum()) {
            return true;
        }
        int hash = key.hashCode();
        return seen.getAndSet((hash ^ hash >>> 16) & (SLOTS - 1), hash) == hash;
    }
}
