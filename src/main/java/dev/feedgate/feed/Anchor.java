package dev.feedgate.feed;

import java.time.Instant;

/** The place in a feed from which a page is counted. */
public sealed interface Anchor {
    Anchor HEAD = new Head();
    Anchor LAST = new Last();

    /** The newest entries. */
    record Head() implements Anchor {}

    /** The oldest entries. */
    record Last() implements Anchor {}

    /** An entry: excluded going forward, included going backward. */
    record Marker(EntryId id) implements Anchor {}

    /** A time of publication, included in both directions. */
    record Time(Instant time) implements Anchor {}

    /** A position in the log, excluded. Streams use it because it outlives the entry that retention removes. */
    record After(long position) implements Anchor {}

    /** Reads an entry id or {@code last}. */
    static Anchor ofMarker(String field, String text) {
        return text.equalsIgnoreCase("last") ? LAST : new Marker(EntryId.parse(field, text));
    }
}
