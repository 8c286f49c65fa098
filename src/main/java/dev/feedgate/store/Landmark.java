package dev.feedgate.store;

import java.util.UUID;

/** An entry that the pod has seen at a position. A database that lacks it has lost part of the log. */
record Landmark(long position, UUID id) {
    static final Landmark NONE = new Landmark(0, new UUID(0, 0));
}
