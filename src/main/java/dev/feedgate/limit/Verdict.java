package dev.feedgate.limit;

/**
 * A bucket's answer to a charge.
 *
 * @param reset the whole seconds until the bucket is full
 * @param retryAfter the whole seconds until the same charge would be allowed
 */
public record Verdict(boolean allowed, int burst, long remaining, long reset, long retryAfter) {}
