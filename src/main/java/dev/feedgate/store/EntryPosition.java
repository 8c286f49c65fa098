package dev.feedgate.store;

import java.util.UUID;

/** An entry that the pod has seen at a position. A database that lacks it has lost part of the log. */
record EntryPosition(long position, UUID id) {
    static final EntryPosition NONE = new EntryPosition(0, new UUID(0, 0));
}
