package dev.feedgate.limit;

import dev.feedgate.store.Store;
import io.vertx.core.Future;
import io.vertx.core.VerticleBase;

/** Runs the {@link RateLimiter}'s timers, which drop idle buckets and settle the others with the other pods. */
public final class RateLimiterVerticle extends VerticleBase {
    static final long TICK_MILLIS = 10;
    private static final long SWEEP_MILLIS = 1000;

    private final RateLimiter limiter;
    private final Store store;

    public RateLimiterVerticle(RateLimiter limiter, Store store) {
        this.limiter = limiter;
        this.store = store;
    }

    @Override
    public Future<?> start() {
        vertx.setPeriodic(TICK_MILLIS, timer -> {
            if (limiter.isDue()) {
                limiter.settle(store::settle);
            }
        });
        vertx.setPeriodic(SWEEP_MILLIS, timer -> limiter.dropIdleBuckets());
        return Future.succeededFuture();
    }
}
