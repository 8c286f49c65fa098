package dev.feedgate.format;

import dev.feedgate.feed.Element;
import dev.feedgate.feed.EntryRules;
import dev.feedgate.feed.Refusal;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The body of a publish, read, checked and rendered.
 *
 * @param batch whether the document was a feed rather than one entry
 */
public record Submission(boolean batch, List<PreparedEntry> entries) {
    public static final int MAX_ENTRY_BYTES = 64 << 10;
    public static final int MAX_BATCH_BYTES = 8 << 20;
    public static final int MAX_BATCH_ENTRIES = 1000;

    public static Submission read(byte[] body, Format format, @Nullable String charset, EntryRules rules) {
        if (body.length == 0) {
            throw Refusal.invalid("the body is empty; send an Atom entry or a feed of entries");
        }
        String document = Encodings.decode(body, charset);
        try {
            DocumentReader reader = reader(document, format);
            boolean batch = reader.openFeed();
            return new Submission(batch, batch ? readBatch(reader, rules) : readOne(reader, rules, body.length));
        } catch (Refusal refusal) {
            throw explained(refusal, document, format);
        }
    }

    /**
     * Whether a body that begins with these bytes is a single entry. If so, the entry's size limit can be applied
     * before the rest of the body arrives.
     */
    public static boolean beginsAnEntry(byte[] beginning, Format format, @Nullable String charset) {
        try {
            return !reader(Encodings.decodeBeginning(beginning, charset), format)
                    .openFeed();
        } catch (Refusal undecided) {
            return false;
        }
    }

    public static Refusal entryTooLarge() {
        return Refusal.tooLarge("the entry is too large: at most 64 KiB are allowed");
    }

    public static Refusal batchTooLarge() {
        return Refusal.tooLarge(
                "the body is too large: at most 64 KiB for an entry, and 8 MiB or 1000 entries for a batch");
    }

    /** Adds the likely cause to the parser's complaint, if the body is in the other format. */
    private static Refusal explained(Refusal refusal, String document, Format format) {
        Format other = format == Format.XML ? Format.JSON : Format.XML;
        return document.stripLeading().startsWith(other == Format.XML ? "<" : "{")
                ? Refusal.invalid(
                        refusal.getMessage() + "; the body looks like " + other + ", so send it with that Content-Type")
                : refusal;
    }

    private static DocumentReader reader(String document, Format format) {
        return format == Format.XML ? new XmlReader(document) : new JsonReader(document);
    }

    private static List<PreparedEntry> readOne(DocumentReader reader, EntryRules rules, int bytes) {
        if (bytes > MAX_ENTRY_BYTES) {
            throw entryTooLarge();
        }
        Element entry = reader.entry();
        reader.finish();
        return List.of(PreparedEntry.of(rules.accept(entry)));
    }

    private static List<PreparedEntry> readBatch(DocumentReader reader, EntryRules rules) {
        List<PreparedEntry> entries = new ArrayList<>();
        while (reader.nextEntry()) {
            if (entries.size() == MAX_BATCH_ENTRIES) {
                throw batchTooLarge();
            }
            try {
                entries.add(PreparedEntry.of(rules.accept(reader.entry())));
            } catch (Refusal refusal) {
                throw refusal.inEntry(entries.size() + 1);
            }
        }
        reader.finish();
        return List.copyOf(entries);
    }
}
