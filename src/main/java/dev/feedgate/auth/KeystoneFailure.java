package dev.feedgate.auth;

/** Keystone gave no usable answer. The message is for the log, and holds no secret. */
final class KeystoneFailure extends RuntimeException {
    KeystoneFailure(String message) {
        super(message, null, false, false);
    }
}
