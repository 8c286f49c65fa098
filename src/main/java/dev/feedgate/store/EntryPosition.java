package dev.feedgate.store;

import java.util.UUID;

/** An entry's position and id. If the database lacks an entry that the pod has seen, it has lost part of the log. */
record EntryPosition(long position, UUID id) {
    static final EntryPosition NONE = new EntryPosition(0, new UUID(0, 0));
}
