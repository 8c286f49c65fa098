package dev.feedgate.limit;

import dev.feedgate.store.Store;
import io.vertx.core.Future;
import io.vertx.core.VerticleBase;

/** Keeps the {@link RateLimiter}'s buckets: expires the idle ones, and settles the rest with the other pods. */
public final class RateLimiterVerticle extends VerticleBase {
    private static final long SETTLE_EVERY_MILLIS = 100;

    private final RateLimiter limiter;
    private final Store store;
    private boolean settling;

    public RateLimiterVerticle(RateLimiter limiter, Store store) {
        this.limiter = limiter;
        this.store = store;
    }

    @Override
    public Future<?> start() {
        vertx.setPeriodic(SETTLE_EVERY_MILLIS, timer -> settle());
        return Future.succeededFuture();
    }

    /** A report that fails is dropped: this pod has charged it already, and goes on alone. */
    private void settle() {
        if (settling) {
            return;
        }
        settling = true;
        double askedAt = limiter.now();
        store.settle(limiter.report())
                .onSuccess(debts -> limiter.settle(debts, askedAt))
                .onComplete(done -> settling = false);
    }
}
