package dev.feedgate.feed;

/** What an attribute, or each item of a list, may hold. */
public enum ValueType {
    NAME,
    URI,
    TEXT,
    BOOLEAN,
    INTEGER,
    TIME,
    /** A time up to which tokens are revoked. It may lie at most 10 minutes in the future. */
    CUTOFF,
    DURATION,
    UUID
}
