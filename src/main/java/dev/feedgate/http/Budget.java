package dev.feedgate.http;

import dev.feedgate.feed.Refusal;
import dev.feedgate.observe.Shedding;
import java.util.concurrent.atomic.AtomicLong;

/** A bound on something that requests hold for a while: bytes, or connections. */
final class Budget {
    private final long limit;
    private final Shedding shedding;
    private final AtomicLong used = new AtomicLong();

    Budget(long limit, Shedding shedding) {
        this.limit = limit;
        this.shedding = shedding;
    }

    /** Whoever comes to an unused budget is let in, so nothing is too large to be served at all. */
    boolean tryTake(long amount) {
        return tryGrow(0, amount);
    }

    /** Takes more for someone who holds some already. */
    boolean tryGrow(long held, long amount) {
        long before = used.getAndAdd(amount);
        if (before > held && before + amount > limit) {
            give(amount);
            return false;
        }
        return true;
    }

    void take(long amount) {
        if (!tryTake(amount)) {
            throw refuse();
        }
    }

    void give(long amount) {
        used.addAndGet(-amount);
    }

    long used() {
        return used.get();
    }

    Refusal refuse() {
        return shedding.refuse();
    }
}
