package dev.feedgate.feed;

/** A token bucket's size and the rate at which it fills. */
public record Limit(double perSecond, int burst) {}
