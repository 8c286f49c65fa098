package dev.feedgate.client;

import dev.feedgate.feed.EntryId;
import dev.feedgate.feed.Times;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.util.Locale;

/** A reader's place in a feed. To resume later, store its {@code toString()} and pass that text to {@link #parse}. */
public sealed interface Position {
    /** Before the oldest entry. */
    record Start() implements Position {
        @Override
        public String toString() {
            return "last";
        }
    }

    /** Before the first entry that was published at this time or later. */
    record Since(Instant time) implements Position {
        /** Always prints milliseconds, because Atom Hopper refuses a time without them. */
        private static final DateTimeFormatter FORMAT =
                new DateTimeFormatterBuilder().appendInstant(3).toFormatter(Locale.ROOT);

        @Override
        public String toString() {
            return FORMAT.format(time);
        }
    }

    /** After the entry with this id. */
    record After(String marker) implements Position {
        @Override
        public String toString() {
            return marker;
        }
    }

    /** Reads {@code last}, a time with its zone, or an entry's id; throws a {@link dev.feedgate.feed.Refusal} for anything else. */
    static Position parse(String text) {
        if (text.equals("last")) {
            return new Start();
        }
        if (text.matches("\\d{4}-\\d\\d-\\d\\d[Tt ].*")) {
            return new Since(Times.parse("the position", text));
        }
        // Atom allows any URI as an id.
        return new After(
                text.matches("\\p{Alpha}[\\w+.-]*:\\S+")
                        ? text
                        : EntryId.parse("the marker", text).toString());
    }
}
