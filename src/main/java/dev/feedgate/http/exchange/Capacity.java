package dev.feedgate.http.exchange;

import dev.feedgate.feed.Refusal;
import dev.feedgate.observe.Shedding;
import java.util.concurrent.atomic.AtomicLong;

/** A limit on a resource that requests hold for a while, such as bytes or connections. Any thread may use it. */
public final class Capacity {
    private final long limit;
    private final Shedding shedding;
    private final AtomicLong used = new AtomicLong();

    public Capacity(long limit, Shedding shedding) {
        this.limit = limit;
        this.shedding = shedding;
    }

    /**
     * Takes an amount if it fits. Any amount fits while nothing is in use, so no request is too large ever to be
     * served.
     */
    public boolean tryTake(long amount) {
        return tryGrow(0, amount);
    }

    /** Takes more for a request that already holds some. Any amount fits while no other request holds any. */
    public boolean tryGrow(long held, long amount) {
        long before = used.getAndAdd(amount);
        if (before > held && before + amount > limit) {
            give(amount);
            return false;
        }
        return true;
    }

    public void take(long amount) {
        if (!tryTake(amount)) {
            throw refuse();
        }
    }

    public void give(long amount) {
        used.addAndGet(-amount);
    }

    public long used() {
        return used.get();
    }

    public Refusal refuse() {
        return shedding.refuse();
    }
}
