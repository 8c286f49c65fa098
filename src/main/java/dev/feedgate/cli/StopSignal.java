package dev.feedgate.cli;

import dev.feedgate.observe.Logging;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** Turns SIGTERM and Ctrl-C into something that a command can wait for, and holds the JVM until it has tidied up. */
final class StopSignal implements AutoCloseable {
    private final CompletableFuture<Void> raised = new CompletableFuture<>();
    private final CompletableFuture<Void> tidied = new CompletableFuture<>();

    StopSignal() {
        Runtime.getRuntime()
                .addShutdownHook(new Thread(
                        () -> {
                            if (!tidied.isDone()) {
                                raised.complete(null);
                                tidied.join();
                                Logging.flush();
                                // A requested stop is a success, but the JVM would exit with 143 after SIGTERM.
                                Runtime.getRuntime().halt(0);
                            }
                        },
                        "stop"));
    }

    /** Waits for the signal, or until the time is up. True if the signal has come. */
    boolean await(Duration time) {
        return raised.thenApply(signal -> true)
                .completeOnTimeout(false, time.toMillis(), TimeUnit.MILLISECONDS)
                .join();
    }

    /** Waits for the signal, or throws if the work fails first. True if the signal has come. */
    boolean await(Future<?> work) {
        Future.any(Future.fromCompletionStage(raised), work.otherwiseEmpty()).await();
        if (work.failed() && !raised.isDone()) {
            work.await();
        }
        return raised.isDone();
    }

    void await() {
        raised.join();
    }

    @Override
    public void close() {
        tidied.complete(null);
    }
}
