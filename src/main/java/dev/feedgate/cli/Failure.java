package dev.feedgate.cli;

import dev.feedgate.client.FeedException;
import dev.feedgate.observe.OutageLog;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;

/** Ends a command with one line and an exit code. */
final class Failure extends RuntimeException {
    final Exit exit;

    Failure(Exit exit, String message) {
        super(message, null, false, false);
        this.exit = exit;
    }

    /** @param action such as "read events.xml" */
    static Failure cannot(String action, IOException cause) {
        return new Failure(Exit.FAILED, "cannot " + action + ": " + reason(cause));
    }

    static Failure of(Throwable cause) {
        if (cause instanceof Failure failure) {
            return failure;
        }
        String message = OutageLog.describe(cause);
        if (!(cause instanceof FeedException refusal)) {
            return new Failure(Exit.FAILED, message);
        }
        return switch (refusal.kind()) {
            case ACCESS -> new Failure(Exit.ACCESS, message + " (the token comes from --token-file or FEEDGATE_TOKEN)");
            case EXPIRED ->
                new Failure(
                        Exit.EXPIRED,
                        "EVENTS MAY BE LOST: " + message
                                + ". Drop what you cached, remove any checkpoint, and run again with --from-start");
            case UNAVAILABLE -> new Failure(Exit.UNAVAILABLE, "gave up (see --retry-for): " + message);
            case REFUSED -> new Failure(Exit.FAILED, message);
        };
    }

    /** The message of most file exceptions is just the path. */
    private static String reason(IOException cause) {
        if (cause instanceof NoSuchFileException) {
            return "no such file or folder";
        }
        if (cause instanceof AccessDeniedException) {
            return "permission denied";
        }
        return cause instanceof FileSystemException known && known.getReason() != null
                ? known.getReason()
                : OutageLog.describe(cause);
    }
}
