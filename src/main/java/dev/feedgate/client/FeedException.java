package dev.feedgate.client;

import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A request to a feed has failed for good. The message can be shown to a user as it is, and never holds the token. */
public final class FeedException extends RuntimeException {
    public enum Kind {
        /** The token is missing or bad, or does not allow this. */
        ACCESS,
        /** The feed no longer has the reader's marker, so entries after it may be gone too. */
        EXPIRED,
        /** The server did not answer, or kept asking for a retry, until {@link Retry#patience} ran out. */
        UNAVAILABLE,
        /** Any other refusal, or an answer that is not a feed's. */
        REFUSED
    }

    /**
     * The outcome of a batch in which some entries have ids that are already stored with different events.
     *
     * @param refused the conflicting entries, in the batch's order; they were not stored
     * @param others the outcome for the rest of the batch, which is in the feed
     */
    public record Conflict(List<Entry> refused, FeedClient.Published others) {
        /** @param index the entry's place in the batch, counted from 0 */
        public record Entry(int index, String id) {}
    }

    private final Kind kind;
    private final int status;
    private final String reason;
    private final transient @Nullable Conflict conflict;

    FeedException(Kind kind, int status, String what, String reason) {
        this(kind, status, what, reason, null);
    }

    FeedException(String what, String reason, Conflict conflict) {
        this(Kind.REFUSED, 409, what, reason, conflict);
    }

    private FeedException(Kind kind, int status, String what, String reason, @Nullable Conflict conflict) {
        super(reason.isEmpty() ? what : what + ": " + reason, null, false, false);
        this.kind = kind;
        this.status = status;
        this.reason = reason;
        this.conflict = conflict;
    }

    static FeedException unexpected(String url, String wanted, String reason) {
        return new FeedException(Kind.REFUSED, 200, "the answer from " + url + " is not " + wanted, reason);
    }

    public Kind kind() {
        return kind;
    }

    /** The HTTP status; 0 if there was no answer. */
    public int status() {
        return status;
    }

    /** The cause alone, in the server's words if it gave any. */
    public String reason() {
        return reason;
    }

    /** Present if entries of a batch were refused because other events are stored under their ids. */
    public Optional<Conflict> conflict() {
        return Optional.ofNullable(conflict);
    }
}
