package dev.feedgate.revocation;

import java.util.concurrent.atomic.AtomicLongArray;

/**
 * A Bloom filter of revocation keys, in 2 MiB. It never denies a key that was added. With 250,000 keys it wrongly claims
 * about one in 40 million others. One thread adds to it, and any thread may ask it.
 */
final class KeyFilter {
    private static final int BITS = 1 << 24;
    private static final int PROBES = 8;

    private final AtomicLongArray words = new AtomicLongArray(BITS / Long.SIZE);

    void add(RevocationKey key) {
        for (int probe = 0; probe < PROBES; probe++) {
            int bit = bit(key.high(), key.low(), probe);
            words.set(bit / Long.SIZE, words.get(bit / Long.SIZE) | (1L << (bit % Long.SIZE)));
        }
    }

    /** @param keys as {@link RevocationKey#pack} gives them */
    boolean mayHaveAny(long[] keys) {
        for (int k = 0; k < keys.length; k += 2) {
            if (mayHave(keys[k], keys[k + 1])) {
                return true;
            }
        }
        return false;
    }

    private boolean mayHave(long high, long low) {
        for (int probe = 0; probe < PROBES; probe++) {
            int bit = bit(high, low, probe);
            if ((words.get(bit / Long.SIZE) & (1L << (bit % Long.SIZE))) == 0) {
                return false;
            }
        }
        return true;
    }

    /** A key is a hash already, so its two halves serve as the two hashes that the probes are made from. */
    private static int bit(long high, long low, int probe) {
        return (int) ((high + probe * low) >>> 40);
    }
}
