package dev.feedgate.page;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Policy;
import java.util.concurrent.atomic.AtomicIntegerArray;

/**
 * Lets a page into a full cache only when the page is read a second time. A reader that is catching up reads most pages
 * only once, and the cache would hold them just long enough to make the garbage collector copy them.
 */
final class Admission {
    private static final int SLOTS = 1 << 15;

    private final Policy.Eviction<?, ?> eviction;

    /**
     * The hashes of keys that were not admitted. A collision costs one more query, or admits a page on its first read.
     */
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
