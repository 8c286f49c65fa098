package dev.feedgate.store;

/**
 * What a pod has taken from a shared token bucket, as the time that the bucket needs to earn it back.
 *
 * @param age how many seconds ago the first of it was taken
 */
public record Spending(String bucket, double seconds, double age) {}
