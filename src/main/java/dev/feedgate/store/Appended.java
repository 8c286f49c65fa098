package dev.feedgate.store;

import java.util.Collection;
import org.jspecify.annotations.Nullable;

/** As much of a new entry as a pod needs to know to keep its view of the log. */
record Appended(
        Landmark at, Collection<String> tenants, @Nullable String revokedSubject) {}
