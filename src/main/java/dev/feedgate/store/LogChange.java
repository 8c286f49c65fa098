package dev.feedgate.store;

import java.util.Set;

/** What the pod has learnt about the log. The {@link LogView} shows it before it is announced. */
public sealed interface LogChange {
    /** Entries came after this position, for the whole feed and for these tenants. */
    record Grew(long after, Set<String> tenants) implements LogChange {}

    /** The database was lost, or the log is not the one that the pod was following. */
    record Interrupted() implements LogChange {}
}
