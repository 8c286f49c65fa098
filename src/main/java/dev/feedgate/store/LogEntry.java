package dev.feedgate.store;

import static java.util.Objects.requireNonNull;

import dev.feedgate.feed.EntryId;
import dev.feedgate.feed.Names;
import dev.feedgate.format.Format;
import dev.feedgate.format.StoredEntry;
import io.vertx.core.buffer.Buffer;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * A committed entry, as a pod follows it. One that is far behind leaves out what only its recent entries need.
 *
 * @param terms its lexemes, each between two separators
 * @param json also there for an entry that is far behind, if the pod judges JWTs
 */
record LogEntry(
        EntryPosition at,
        Instant published,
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
        return new StoredEntry(new EntryId(at.id()), published, requireNonNull(format == Format.XML ? xml : json));
    }
}
