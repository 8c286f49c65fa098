package dev.feedgate.feed;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** One tenant's feed. With a null tenant it is the whole feed, which holds every entry. */
public record Feed(@Nullable String tenant) {
    public static final Feed WHOLE = new Feed(null);

    /** The Atom id, derived from the tenant so that every pod agrees on it. */
    public String id() {
        String name = tenant == null ? "identity/events" : "identity/events/" + tenant;
        return "urn:uuid:" + UUID.nameUUIDFromBytes(name.getBytes(UTF_8));
    }
}
