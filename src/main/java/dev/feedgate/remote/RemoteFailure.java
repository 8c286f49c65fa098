package dev.feedgate.remote;

/** Another server gave no usable answer. The message is for the operator, and holds no secret. */
public final class RemoteFailure extends RuntimeException {
    public RemoteFailure(String message) {
        super(message, null, false, false);
    }
}
