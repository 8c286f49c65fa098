package dev.feedgate.bench;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.feedgate.format.Format;
import java.nio.ByteBuffer;
import java.util.function.LongConsumer;

/**
 * Finds the numbers of the benchmark's entries in raw bytes. A crowd receives nearly a gigabyte a second, and parsing
 * that would take the cores from the server, so the scanner looks at eight bytes at a time. All ids have the same
 * sixteen bytes in their middle, so one of those words always falls within that middle.
 */
final class IdScanner {
    /** A match is never longer than this, so a caller that keeps this many bytes between reads misses nothing. */
    static final int LONGEST_MATCH = 64;

    private static final byte[] MIDDLE = "-0000-4000-8000-".getBytes(US_ASCII);
    private static final int DIGITS_BEFORE = 8;
    private static final int DIGITS_AFTER = 12;
    private static final int HASH_BITS = 8;

    /** The ids of two entries are always further apart than this. */
    private static final int SHORTEST_ENTRY = 512;

    private final byte[] label;

    /** By the hash of each word that the middle contains: the word, and its offset in the middle. */
    private final long[] words = new long[1 << HASH_BITS];

    private final int[] offsets = new int[1 << HASH_BITS];

    IdScanner(Format format) {
        label = Entries.idLabel(format).getBytes(US_ASCII);
        for (int offset = 0; offset < Long.BYTES; offset++) {
            long word = ByteBuffer.wrap(MIDDLE).getLong(offset);
            Check.that(words[hash(word)] == 0, "two words of an id have the same hash");
            words[hash(word)] = word;
            offsets[hash(word)] = offset;
        }
    }

    /** Reports each id that lies wholly in the range, and returns where the search must go on when more bytes come. */
    int scan(ByteBuffer bytes, int from, int to, LongConsumer found) {
        int middle = label.length + DIGITS_BEFORE;
        int lastStart = to - middle - MIDDLE.length - DIGITS_AFTER;
        int next = from;
        for (int at = from + middle; at + Long.BYTES <= to; at += Long.BYTES) {
            long word = bytes.getLong(at);
            if (words[hash(word)] == word) {
                int start = at - offsets[hash(word)] - middle;
                if (start >= next
                        && start <= lastStart
                        && holds(bytes, start, label)
                        && holds(bytes, start + middle, MIDDLE)) {
                    found.accept(number(bytes, start + middle + MIDDLE.length));
                    next = start + SHORTEST_ENTRY;
                    at += SHORTEST_ENTRY;
                }
            }
        }
        return Math.min(to, Math.max(next, lastStart + 1));
    }

    private static int hash(long word) {
        return (int) ((word * 0x9E3779B97F4A7C15L) >>> (Long.SIZE - HASH_BITS));
    }

    private static boolean holds(ByteBuffer bytes, int at, byte[] text) {
        for (int i = 0; i < text.length; i++) {
            if (bytes.get(at + i) != text[i]) {
                return false;
            }
        }
        return true;
    }

    private static long number(ByteBuffer bytes, int at) {
        long number = 0;
        for (int i = 0; i < DIGITS_AFTER; i++) {
            number = number * 10 + bytes.get(at + i) - '0';
        }
        return number;
    }
}
