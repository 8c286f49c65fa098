package dev.feedgate.store;

import java.util.Set;
import org.jspecify.annotations.Nullable;

/** An announcement about the log. The {@link LogView} already shows a change when the change is announced. */
public sealed interface LogChange {
    /**
     * Entries came after this position, for the whole feed and for these tenants.
     *
     * @param tenants null if they are too many to list: any tenant's feed may have grown
     */
    record Grew(long after, @Nullable Set<String> tenants) implements LogChange {}

    /** The database was lost, or the log is not the one that the pod was following. */
    record Interrupted() implements LogChange {}
}
