package dev.feedgate.limit;

/**
 * What a bucket says to a charge, with times in whole seconds.
 *
 * @param reset until the bucket is full
 * @param retryAfter until the same charge would be allowed
 */
public record Verdict(boolean allowed, int burst, long remaining, long reset, long retryAfter) {}
