package dev.feedgate.bench;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.feedgate.format.Format;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.function.LongConsumer;

/**
 * Finds the numbers of the benchmark's entries in raw bytes. A crowd receives nearly a gigabyte a second, and parsing
 * that would take the cores from the server, so the scanner uses Horspool's search and skips most bytes.
 */
final class IdScanner {
    /** A match is never longer than this, so a caller that keeps this many bytes between reads misses nothing. */
    static final int LONGEST_MATCH = 64;

    private static final byte[] MIDDLE = "-0000-4000-8000-".getBytes(US_ASCII);
    private static final int DIGITS_BEFORE = 8;
    private static final int DIGITS_AFTER = 12;

    /** The ids of two entries are always further apart than this. */
    private static final int SHORTEST_ENTRY = 512;

    private final byte[] label;
    private final int[] shifts = new int[256];

    IdScanner(Format format) {
        label = Entries.idLabel(format).getBytes(US_ASCII);
        Arrays.fill(shifts, label.length);
        for (int i = 0; i < label.length - 1; i++) {
            shifts[label[i]] = label.length - 1 - i;
        }
    }

    /** Reports each id that lies wholly in the range, and returns where the search must go on when more bytes come. */
    int scan(ByteBuffer bytes, int from, int to, LongConsumer found) {
        int middle = label.length + DIGITS_BEFORE;
        int length = middle + MIDDLE.length + DIGITS_AFTER;
        int at = from;
        while (at + length <= to) {
            byte last = bytes.get(at + label.length - 1);
            if (last == ':' && holds(bytes, at, label) && holds(bytes, at + middle, MIDDLE)) {
                found.accept(number(bytes, at + middle + MIDDLE.length));
                at += SHORTEST_ENTRY;
            } else {
                at += shifts[last & 0xFF];
            }
        }
        return Math.min(at, to);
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
