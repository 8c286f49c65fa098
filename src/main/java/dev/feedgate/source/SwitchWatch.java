package dev.feedgate.source;

import dev.feedgate.observe.OutageLog;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Keeps checking a server's switches, which are the settings that make it save a channel's events. A switch that is off
 * makes no read fail, so the source would otherwise report success while it misses every revocation. The checks run
 * beside the reading and never delay it.
 */
final class SwitchWatch {
    private static final long EVERY_MILLIS = 10_000;

    private final Vertx vertx;
    private final Supplier<Future<Void>> check;
    private final Runnable onChange;
    private final long timer;
    private boolean checking;
    private boolean allOn;
    private @Nullable String problem;

    /** @param onChange is run after the first check, and after each check whose outcome differs from the one before */
    SwitchWatch(Vertx vertx, Supplier<Future<Void>> check, Runnable onChange) {
        this.vertx = vertx;
        this.check = check;
        this.onChange = onChange;
        this.timer = vertx.setPeriodic(EVERY_MILLIS, due -> check());
    }

    /** False until a check has succeeded, and after a check that has not. */
    boolean areAllOn() {
        return allOn;
    }

    /** Which switch the last check found off, or why that check failed. */
    Optional<String> problem() {
        return Optional.ofNullable(problem);
    }

    /** Checks ahead of time unless all is well, so that a source recovers as soon as its server does. */
    void checkUnlessAllOn() {
        if (!allOn) {
            check();
        }
    }

    void close() {
        vertx.cancelTimer(timer);
    }

    private void check() {
        if (checking) {
            return;
        }
        checking = true;
        Future.succeededFuture().compose(begun -> check.get()).onComplete(outcome -> {
            boolean changed = outcome.succeeded() ? !allOn : problem == null;
            checking = false;
            allOn = outcome.succeeded();
            problem = allOn ? null : OutageLog.describe(outcome.cause());
            if (changed) {
                onChange.run();
            }
        });
    }
}
