package dev.feedgate.feed;

import static java.util.Objects.requireNonNull;

/** The reason why a request is not served: an HTTP status, and a message that is safe to show to the caller. */
public final class Refusal extends RuntimeException {
    private final int status;

    public Refusal(int status, String message) {
        super(message, null, false, false);
        this.status = status;
    }

    public static Refusal invalid(String message) {
        return new Refusal(400, message);
    }

    public static Refusal unauthorized(String message) {
        return new Refusal(401, message);
    }

    public static Refusal tooLarge(String message) {
        return new Refusal(413, message);
    }

    public static Refusal unavailable(String cause) {
        return new Refusal(503, cause + "; try again shortly");
    }

    public int status() {
        return status;
    }

    @Override
    public String getMessage() {
        return requireNonNull(super.getMessage());
    }

    /** The same refusal, saying which entry of a batch caused it. */
    public Refusal inEntry(int number) {
        return new Refusal(status, "entry " + number + ": " + getMessage());
    }
}
