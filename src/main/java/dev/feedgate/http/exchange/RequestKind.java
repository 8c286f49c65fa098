package dev.feedgate.http.exchange;

import java.util.Locale;

/** The kinds of request that metrics tell apart. Waiting has its own, or it would drown the latency of reads. */
public enum RequestKind {
    FEED,
    POLL,
    STREAM,
    ENTRY,
    PUBLISH,
    CHECK,
    CATALOG,
    STATIC,
    PROBE,
    OTHER;

    String label() {
        return name().toLowerCase(Locale.ROOT);
    }
}
