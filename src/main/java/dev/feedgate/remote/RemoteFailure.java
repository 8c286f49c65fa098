package dev.feedgate.remote;

/** Another server gave no usable answer. The message is for the operator, and holds no secret. */
public final class RemoteFailure extends RuntimeException {
    private final boolean timeout;

    public RemoteFailure(String message) {
        this(message, false);
    }

    private RemoteFailure(String message, boolean timeout) {
        super(message, null, false, false);
        this.timeout = timeout;
    }

    static RemoteFailure timeout(String message) {
        return new RemoteFailure(message, true);
    }

    /** Whether the call ran out of time, so that it might work if it were given more. */
    public boolean isTimeout() {
        return timeout;
    }
}
