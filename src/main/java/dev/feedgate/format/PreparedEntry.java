package dev.feedgate.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.feedgate.feed.Entry;
import dev.feedgate.feed.EntryId;
import dev.feedgate.feed.Names;
import io.vertx.core.buffer.Buffer;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * An entry as the store takes it: rendered in both formats, with what the indexes need.
 *
 * <p>A rendering is the inside of the entry's element or object without the times, and has one {@link #GAP} where the
 * self link goes. This is a stored format: what is in the database has to stay readable.
 */
public record PreparedEntry(
        EntryId id,
        Buffer xml,
        Buffer json,
        Names tenants,
        Names searchKeys,
        @Nullable String revokedSubject) {
    /** Neither format can hold this character. */
    static final char GAP = '\0';

    public static PreparedEntry of(Entry entry) {
        return new PreparedEntry(
                entry.id(),
                Buffer.buffer(XmlEntry.render(entry).getBytes(UTF_8)),
                Buffer.buffer(JsonEntry.render(entry).getBytes(UTF_8)),
                Names.of(entry.tenants()),
                Names.of(entry.searchKeys()),
                entry.revokedSubject());
    }

    public StoredEntry stored(Instant published, Format format) {
        return new StoredEntry(id, published, format == Format.XML ? xml : json);
    }

    public int bytes() {
        return xml.length() + json.length();
    }
}
