package dev.feedgate.store;

import static java.util.Objects.requireNonNull;

import dev.feedgate.feed.EntryId;
import dev.feedgate.feed.Names;
import dev.feedgate.format.Format;
import dev.feedgate.format.StoredEntry;
import io.vertx.core.buffer.Buffer;
import org.jspecify.annotations.Nullable;

/**
 * A committed entry, as the pod reads it while following the log. When the pod is far behind, it does not fetch the
 * terms and renderings, which only the {@link RecentEntries} would need.
 *
 * @param terms the entry's lexemes, each between two separators
 * @param json always present if the pod judges JWTs, because revocations are read from it
 */
record LogEntry(
        EntryPosition at,
        Names tenants,
        @Nullable String revokedSubject,
        @Nullable String terms,
        @Nullable Buffer xml,
        @Nullable Buffer json) {

    long position() {
        return at.position();
    }

    boolean isWhole() {
        return xml != null;
    }

    StoredEntry stored(Format format) {
        return new StoredEntry(new EntryId(at.id()), at.published(), requireNonNull(format == Format.XML ? xml : json));
    }
}
