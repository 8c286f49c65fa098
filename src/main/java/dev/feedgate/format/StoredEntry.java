package dev.feedgate.format;

import dev.feedgate.feed.EntryId;
import io.vertx.core.buffer.Buffer;
import java.time.Instant;

/** A committed entry, with one of the renderings of its {@link PreparedEntry}. */
public record StoredEntry(EntryId id, Instant published, Buffer rendering) {}
