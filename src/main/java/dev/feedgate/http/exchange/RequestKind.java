package dev.feedgate.http.exchange;

import java.util.Locale;

/**
 * The kinds of request that the metrics tell apart. Long polls and streams have their own kinds, because their long
 * durations would hide the latency of ordinary reads.
 */
public enum RequestKind {
    FEED,
    POLL,
    STREAM,
    ENTRY,
    PUBLISH,
    CHECK,
    INTROSPECT,
    EXPLAIN,
    LOGOUT,
    CATALOG,
    STATIC,
    PROBE,
    OTHER;

    String label() {
        return name().toLowerCase(Locale.ROOT);
    }
}
