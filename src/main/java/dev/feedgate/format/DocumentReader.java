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
    /** A limit on nesting that is more than twice the depth of any valid entry. */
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

    /** Reads up to the root element, and returns true for a feed and false for a single entry. */
    boolean openFeed();

    /** Moves to the feed's next entry, and returns false if there is none. */
    boolean nextEntry();

    /** Reads the current entry, and refuses it as soon as it proves too large. */
    Element entry();

    /** Reads the rest of the document, to check that it is well-formed too. */
    void finish();

    /**
     * Refuses a child of a feed unless it is Atom's feed metadata. Metadata is allowed and ignored, so that a served
     * page can be published as it is.
     */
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

    /** Refuses the entry between two offsets of a document if it is over the size limit when encoded as UTF-8. */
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
