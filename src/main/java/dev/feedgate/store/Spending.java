package dev.feedgate.store;

/**
 * What a pod has taken from a shared token bucket.
 *
 * @param seconds the amount, as the time that the bucket needs to refill it
 * @param age how many seconds ago this spending began
 */
public record Spending(String bucket, double seconds, double age) {}
