package dev.feedgate.source;

/**
 * Pauses between retries, which double from a quarter of a second. They stop at eight seconds, because revocations are
 * delayed for as long as a pause lasts.
 */
final class BackOff {
    private static final long FIRST_MILLIS = 250;
    private static final long LONGEST_MILLIS = 8000;

    private long millis;

    long nextMillis() {
        millis = Math.min(Math.max(FIRST_MILLIS, 2 * millis), LONGEST_MILLIS);
        return millis;
    }

    void reset() {
        millis = 0;
    }
}
