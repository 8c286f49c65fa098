package dev.feedgate.cli;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/**
 * Runs an action if Ctrl-C or SIGTERM ends the process while this hook is open. The action cannot delay the exit for
 * long.
 */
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
            // The JVM is shutting down, so the hook is running already.
        }
    }
}
