package dev.feedgate.store;

import dev.feedgate.feed.Names;
import org.jspecify.annotations.Nullable;

/** As much of a new entry as a pod needs to know to keep its view of the log. */
record Appended(EntryPosition at, Names tenants, @Nullable String revokedSubject) {}
