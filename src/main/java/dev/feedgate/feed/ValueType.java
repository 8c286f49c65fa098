package dev.feedgate.feed;

/** What an attribute, or each item of a list, may hold. */
public enum ValueType {
    NAME,
    URI,
    TEXT,
    BOOLEAN,
    INTEGER,
    TIME,
    /** A time at most 10 minutes ahead. */
    CUTOFF,
    DURATION,
    UUID
}
