package dev.feedgate.http.read;

import dev.feedgate.feed.Feed;
import dev.feedgate.http.exchange.Caller;
import dev.feedgate.http.exchange.Exchange;
import dev.feedgate.store.LogChange;
import dev.feedgate.store.LogView;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * The waiting readers of one event loop. They cost memory and nothing else.
 *
 * <p>No wake-up can be lost. The store records a change in the history before it announces it, and the announcement is
 * handled on this loop. So when {@link #park} finds no change in the history, any announcement of one is still to come.
 */
public final class WaitingReaders {
    public static final long TICK_MILLIS = 250;

    private final LogView view;
    private final WaitingLimits limits;
    private final Set<WaitingReader> present = new LinkedHashSet<>();
    private final Map<Feed, Set<WaitingReader>> parked = new HashMap<>();
    private boolean closed;

    public WaitingReaders(LogView view, WaitingLimits limits) {
        this.limits = limits;
        this.view = view;
    }

    /** Keeps track of the reader until its exchange is done, or refuses it. */
    void enter(WaitingReader waiter, Feed feed, Exchange exchange, Caller caller) {
        limits.take(exchange, caller);
        present.add(waiter);
        exchange.whenDone(() -> {
            present.remove(waiter);
            unpark(waiter, feed);
        });
    }

    /** Parks a reader who has seen the feed up to a position. False if there may be more already. */
    boolean park(WaitingReader waiter, Feed feed, long seen) {
        if (view.history().lastChange(feed) > seen) {
            return false;
        }
        parked.computeIfAbsent(feed, absent -> new LinkedHashSet<>()).add(waiter);
        return true;
    }

    void unpark(WaitingReader waiter, Feed feed) {
        parked.computeIfPresent(feed, (same, waiters) -> waiters.remove(waiter) && waiters.isEmpty() ? null : waiters);
    }

    public void changed(LogChange change) {
        if (!(change instanceof LogChange.Grew grew)) {
            List.copyOf(present).forEach(WaitingReader::interrupt);
        } else if (grew.tenants() == null) {
            List.copyOf(parked.keySet()).forEach(feed -> wake(feed, grew.after()));
        } else if (!parked.isEmpty()) {
            grew.tenants().forEach(tenant -> wake(new Feed(tenant), grew.after()));
            wake(Feed.WHOLE, grew.after());
        }
    }

    public void tick() {
        for (WaitingReader waiter : present.toArray(WaitingReader[]::new)) {
            waiter.tick();
        }
    }

    /** Interrupts all readers, and lets none wait from now on. */
    public void close() {
        closed = true;
        List.copyOf(present).forEach(WaitingReader::interrupt);
    }

    boolean isClosed() {
        return closed;
    }

    private void wake(Feed feed, long quietThrough) {
        Set<WaitingReader> waiters = parked.remove(feed);
        if (waiters != null) {
            waiters.forEach(waiter -> waiter.wake(quietThrough));
        }
    }
}
