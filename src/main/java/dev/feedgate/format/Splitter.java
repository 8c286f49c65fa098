package dev.feedgate.format;

import dev.feedgate.feed.Refusal;
import java.io.IOException;
import java.io.InputStream;

/** Cuts a stream of any length into entries. The stream may hold any number of entry and feed documents in a row. */
public final class Splitter {
    /** Takes each entry as soon as its end has been read. */
    @FunctionalInterface
    public interface Sink {
        /** @param line where the entry begins */
        void accept(EntryText entry, int line);
    }

    private Splitter() {}

    /** Throws a {@link Refusal} that names the line at the first fault in the encoding or the syntax. */
    public static void split(InputStream in, Sink sink) throws IOException {
        TextInput text = new TextInput(in);
        switch (text.skipBlank()) {
            case -1 -> {}
            case '<' -> XmlSplitter.split(text, sink);
            case '{', '[' -> JsonSplitter.split(text, sink);
            default ->
                throw Refusal.invalid(
                        "line " + text.line() + ": this is neither XML nor JSON; if it comes from tail, add --json");
        }
    }

    static void requireFeedMetadata(String name, int line) {
        try {
            DocumentReader.requireFeedMetadata(name);
        } catch (Refusal unknown) {
            throw Refusal.invalid("line " + line + ": " + unknown.getMessage());
        }
    }
}
