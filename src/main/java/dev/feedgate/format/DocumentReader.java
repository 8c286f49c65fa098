package dev.feedgate.format;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.feedgate.feed.Element;
import dev.feedgate.feed.Refusal;
import dev.feedgate.feed.Text;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads an entry or a feed of entries, one entry at a time, so that a batch is never in memory as one tree. */
interface DocumentReader {
    /** No valid entry is half as deep. */
    int MAX_DEPTH = 16;

    Set<String> FEED_METADATA = Set.of(
            "id",
            "title",
            "subtitle",
            "updated",
            "author",
            "contributor",
            "link",
            "category",
            "generator",
            "icon",
            "logo",
            "rights");

    /** Reads as far as the root, and tells whether it is a feed. */
    boolean openFeed();

    /** Moves to the next entry of a feed, if it has one. */
    boolean nextEntry();

    /** Reads the entry at which the reader stands, refusing it as soon as it is too large. */
    Element entry();

    /** Reads what is left, which has to be well-formed too. */
    void finish();

    /** Whether a feed may hold this beside its entries. It is ignored, so a served page can be published as it is. */
    static void requireFeedMetadata(String name) {
        if (!FEED_METADATA.contains(name)) {
            throw Refusal.invalid("feed has the unknown element " + Text.quoted(name) + "; its entries go in entry");
        }
    }

    static Refusal malformed(Format format, int line, int column, @Nullable String problem) {
        String firstLine = requireNonNullElse(problem, "").lines().findFirst().orElse("");
        return Refusal.invalid("the %s is not well-formed at line %d, column %d: %s"
                .formatted(format, line, column, firstLine.substring(0, Math.min(firstLine.length(), 300))));
    }

    /** Refuses the entry between two offsets of a document if its UTF-8 is over the limit. */
    static void requireEntrySize(String document, long start, long end) {
        long characters = end - start;
        if (characters > Submission.MAX_ENTRY_BYTES
                || (characters * 3 > Submission.MAX_ENTRY_BYTES
                        && document.substring((int) start, (int) Math.min(end, document.length()))
                                        .getBytes(UTF_8)
                                        .length
                                > Submission.MAX_ENTRY_BYTES)) {
            throw Submission.entryTooLarge();
        }
    }
}
