package dev.feedgate.config;

/** Something that the operator has to fix before the gateway can start. The message is the whole report. */
public final class StartupException extends RuntimeException {
    public StartupException(String message) {
        super(message, null, false, false);
    }
}
