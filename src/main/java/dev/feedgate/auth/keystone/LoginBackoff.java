package dev.feedgate.auth.keystone;

import com.github.benmanes.caffeine.cache.Ticker;
import java.util.concurrent.TimeUnit;

/** Says when the service user may try to log in again. Keystone can lock an account after a few refused passwords. */
final class LoginBackoff {
    private static final long AFTER_FAILURE = TimeUnit.SECONDS.toNanos(1);
    private static final long AFTER_FIRST_REFUSAL = TimeUnit.SECONDS.toNanos(5);
    private static final long LONGEST = TimeUnit.MINUTES.toNanos(10);

    private final Ticker ticker;
    private long pause = AFTER_FAILURE;
    private long failedAt;

    LoginBackoff(Ticker ticker) {
        this.ticker = ticker;
    }

    void refused() {
        pause = Math.min(LONGEST, Math.max(AFTER_FIRST_REFUSAL, 2 * pause));
        failed();
    }

    /**
     * Records a failure other than a refused password. Such a failure cannot lock the account, so the pause does not
     * grow.
     */
    void failed() {
        failedAt = ticker.read();
    }

    void succeeded() {
        pause = AFTER_FAILURE;
    }

    boolean isOver() {
        return ticker.read() - failedAt >= pause;
    }
}
