package dev.feedgate.http.exchange;

import dev.feedgate.feed.Refusal;
import dev.feedgate.observe.Shedding;
import java.util.concurrent.atomic.AtomicLong;

/** A bound on something that requests hold for a while: bytes, or connections. */
public final class Capacity {
    private final long limit;
    private final Shedding shedding;
    private final AtomicLong used = new AtomicLong();

    public Capacity(long limit, Shedding shedding) {
        this.limit = limit;
        this.shedding = shedding;
    }

    /** While none of it is used any amount is granted, so nothing is too large to be served at all. */
    public boolean tryTake(long amount) {
        return tryGrow(0, amount);
    }

    /** Takes more for someone who holds some already. */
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
