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

    /** The entry with this id. A forward page leaves that entry out, and a backward page includes it. */
    record Marker(EntryId id) implements Anchor {}

    /** A time of publication, included in both directions. */
    record Time(Instant time) implements Anchor {}

    /**
     * The entries after a position in the log. Streams use a position because it stays valid when retention removes the
     * entry that stood there.
     */
    record After(long position) implements Anchor {}

    /** Reads an entry id or {@code last}. */
    static Anchor ofMarker(String field, String text) {
        return text.equalsIgnoreCase("last") ? LAST : new Marker(EntryId.parse(field, text));
    }
}
