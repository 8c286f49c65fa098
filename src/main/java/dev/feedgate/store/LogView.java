package dev.feedgate.store;

import dev.feedgate.feed.Refusal;
import dev.feedgate.revocation.RevocationIndex;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * What this pod knows about the log, and whether that knowledge is recent enough to answer from. The {@link Follower}
 * updates the view, and any thread may read it.
 */
public final class LogView {
    private static final long FRESH_NANOS = TimeUnit.SECONDS.toNanos(1);

    /** How long a request waits for a view that is not fresh. */
    private static final long WAIT_MILLIS = 1000;

    private final SourceLags sourceLags = new SourceLags();
    private volatile History history = new History(0, 0, 0);
    private volatile @Nullable RevocationIndex revocations;
    private volatile boolean connected;
    private volatile boolean everConfirmed;
    private volatile long confirmedAt = System.nanoTime();
    private CompletableFuture<Boolean> refreshed = CompletableFuture.completedFuture(false);

    public History history() {
        return history;
    }

    public SourceLags sourceLags() {
        return sourceLags;
    }

    /**
     * The revocations, or null until they are loaded and on a pod with no issuers. They are only as recent as the view,
     * so check {@link #isFreshWithin} first.
     */
    public @Nullable RevocationIndex revocations() {
        return revocations;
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

    /** Whether the view is fresh, or stopped being fresh no longer ago than a check's {@code staleFor}. */
    public boolean isFreshWithin(Duration staleFor) {
        return staleFor.isZero()
                ? isFresh()
                : everConfirmed && System.nanoTime() - confirmedAt < FRESH_NANOS + staleFor.toNanos();
    }

    /**
     * Completes at once if the view is recent enough. Otherwise the future waits up to a second for the view to be
     * confirmed, and completes on the caller's context or fails with a 503.
     */
    public Future<Void> whenFreshWithin(Duration staleFor, Vertx vertx) {
        if (isFreshWithin(staleFor)) {
            return Future.succeededFuture();
        }
        return Future.fromCompletionStage(nextRefresh(), vertx.getOrCreateContext())
                .compose(fresh -> fresh ? Future.succeededFuture() : Future.failedFuture(unavailable()));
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

    void setRevocations(RevocationIndex next) {
        revocations = next;
    }

    /** @param askedAt when the query was sent that found nothing more to learn */
    synchronized void confirm(long askedAt) {
        confirmedAt = askedAt;
        everConfirmed = true;
        connected = true;
        if (isFresh()) {
            refreshed.complete(true);
        }
    }

    synchronized void disconnect() {
        connected = false;
        refreshed.complete(false);
    }

    private synchronized CompletableFuture<Boolean> nextRefresh() {
        if (!connected || isFresh()) {
            return CompletableFuture.completedFuture(connected);
        }
        if (refreshed.isDone()) {
            refreshed = new CompletableFuture<Boolean>().completeOnTimeout(false, WAIT_MILLIS, TimeUnit.MILLISECONDS);
        }
        return refreshed;
    }
}
