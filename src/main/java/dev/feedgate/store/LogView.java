package dev.feedgate.store;

import dev.feedgate.feed.Refusal;
import java.util.concurrent.TimeUnit;

/** What this pod knows about the log, and whether that can be trusted now. */
public final class LogView {
    private static final long FRESH_NANOS = TimeUnit.SECONDS.toNanos(1);

    private volatile History history = new History(0, 0);
    private volatile boolean connected;
    private volatile long confirmedAt = System.nanoTime();

    public History history() {
        return history;
    }

    /** False from the start until the log has been read, and from the loss of the database until it is caught up. */
    public boolean isConnected() {
        return connected;
    }

    public void requireConnected() {
        if (!connected) {
            throw unavailable();
        }
    }

    /** Whether the history was complete less than a second ago. Nothing may be answered from memory otherwise. */
    public boolean isFresh() {
        return connected && System.nanoTime() - confirmedAt < FRESH_NANOS;
    }

    public double secondsSinceConfirmed() {
        return (System.nanoTime() - confirmedAt) / 1e9;
    }

    static Refusal unavailable() {
        return Refusal.unavailable("the database is not available");
    }

    void begin(History next) {
        history = next;
    }

    /** @param askedAt when the query was sent that found nothing more to learn */
    void confirm(long askedAt) {
        confirmedAt = askedAt;
        connected = true;
    }

    void disconnect() {
        connected = false;
    }
}
