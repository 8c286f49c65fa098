package dev.feedgate.http.exchange;

import dev.feedgate.store.LogView;
import java.time.Duration;

/** Whether the pod should be sent traffic. Any thread may use it. */
public final class Readiness {
    /**
     * This is longer than a view stays fresh, so that one slow query of the log does not take the pod out of service.
     */
    private static final double UNREADY_AFTER_SECONDS = 1.5;

    private final LogView view;
    private final Duration staleFor;
    private volatile boolean warmingUp;
    private volatile boolean draining;

    /**
     * @param staleFor the longest {@code staleFor} of any check. The pod stays ready for that long without its
     *     database, because a balancer sends no checks to an unready pod.
     */
    public Readiness(LogView view, Duration staleFor) {
        this.staleFor = staleFor;
        this.view = view;
    }

    public void setWarmingUp(boolean warmingUp) {
        this.warmingUp = warmingUp;
    }

    public void startDraining() {
        draining = true;
    }

    public boolean isDraining() {
        return draining;
    }

    /** Returns the body of a probe's answer. */
    public String describe(boolean ready) {
        if (ready || draining) {
            return ready ? "ready\n" : "draining\n";
        }
        return warmingUp && view.isConnected() ? "warming up\n" : "no database\n";
    }

    public boolean isReady() {
        return !draining
                && !warmingUp
                && (view.isFreshWithin(staleFor)
                        || (view.isConnected() && view.secondsSinceConfirmed() < UNREADY_AFTER_SECONDS));
    }
}
