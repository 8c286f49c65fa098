package dev.feedgate.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.feedgate.feed.Entry;
import dev.feedgate.feed.EntryId;
import dev.feedgate.feed.Names;
import io.vertx.core.buffer.Buffer;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * An entry that is ready to be stored: rendered in both formats, with the names that the indexes need.
 *
 * <p>A rendering is the content of the entry's XML element or JSON object, without the times. It has one {@link #GAP}
 * where the self link goes. Renderings are kept in the database, so any change must leave the old ones readable.
 */
public record PreparedEntry(
        EntryId id,
        Buffer xml,
        Buffer json,
        Names tenants,
        Names searchKeys,
        @Nullable String revokedSubject) {
    /** Marks the place of the self link. Neither XML nor JSON can contain this character unescaped. */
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
