package dev.feedgate.cli;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** Runs something if Ctrl-C or SIGTERM ends the process while this is open, but never holds the exit for long. */
final class ShutdownHook {
    private static final long MAX_SECONDS = 2;

    private final Thread hook;

    ShutdownHook(Runnable action) {
        hook = new Thread(
                () -> CompletableFuture.runAsync(action)
                        .completeOnTimeout(null, MAX_SECONDS, TimeUnit.SECONDS)
                        .join(),
                "shutdown-hook");
        Runtime.getRuntime().addShutdownHook(hook);
    }

    void cancel() {
        try {
            Runtime.getRuntime().removeShutdownHook(hook);
        } catch (IllegalStateException exiting) {
            // It is running already.
        }
    }
}
