package dev.feedgate.store;

import java.time.Instant;
import java.util.UUID;

/**
 * Names one entry of one history of the log. If the database lacks an entry that the pod has seen, it has lost part of
 * the log. The position and the id are not enough to tell, because after a restore a source or a publisher sends the
 * same ids again, and an id can land at its old position. The time of its commit is then a different one.
 */
record EntryPosition(long position, UUID id, Instant published) {
    static final EntryPosition NONE = new EntryPosition(0, new UUID(0, 0), Instant.EPOCH);
}
