package dev.feedgate.client;

/** A request to a feed has failed for good. The message is a whole report, and never holds the token. */
public final class FeedException extends RuntimeException {
    public enum Kind {
        /** The token is missing or bad, or does not allow this. */
        ACCESS,
        /** The feed no longer has the reader's marker, so entries after it may be gone too. */
        EXPIRED,
        /** The server stayed away, or kept asking for a later try. */
        UNAVAILABLE,
        /** Any other refusal, or an answer that is not a feed's. */
        REFUSED
    }

    private final Kind kind;
    private final int status;
    private final String reason;

    FeedException(Kind kind, int status, String what, String reason) {
        super(reason.isEmpty() ? what : what + ": " + reason, null, false, false);
        this.kind = kind;
        this.status = status;
        this.reason = reason;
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
}
