package dev.feedgate.http;

import dev.feedgate.feed.Feed;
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
final class WaitingRoom {
    static final long TICK_MILLIS = 250;

    private final LogView view;
    private final Set<Waiter> present = new LinkedHashSet<>();
    private final Map<Feed, Set<Waiter>> parked = new HashMap<>();
    private boolean closed;

    WaitingRoom(LogView view) {
        this.view = view;
    }

    /** Gives the reader a seat until its exchange is done, or refuses it. */
    void enter(Waiter waiter, Feed feed, Exchange exchange, Caller caller) {
        exchange.pod.seats.take(exchange, caller);
        present.add(waiter);
        exchange.whenDone(() -> {
            present.remove(waiter);
            unpark(waiter, feed);
        });
    }

    /** Parks a reader who has seen the feed up to a position. False if there may be more already. */
    boolean park(Waiter waiter, Feed feed, long seen) {
        if (view.history().lastChange(feed) > seen) {
            return false;
        }
        parked.computeIfAbsent(feed, absent -> new LinkedHashSet<>()).add(waiter);
        return true;
    }

    void unpark(Waiter waiter, Feed feed) {
        parked.computeIfPresent(feed, (same, waiters) -> waiters.remove(waiter) && waiters.isEmpty() ? null : waiters);
    }

    void changed(LogChange change) {
        if (!(change instanceof LogChange.Grew grew)) {
            List.copyOf(present).forEach(Waiter::interrupt);
        } else if (grew.tenants() == null) {
            List.copyOf(parked.keySet()).forEach(feed -> wake(feed, grew.after()));
        } else if (!parked.isEmpty()) {
            grew.tenants().forEach(tenant -> wake(new Feed(tenant), grew.after()));
            wake(Feed.WHOLE, grew.after());
        }
    }

    void tick() {
        for (Waiter waiter : present.toArray(Waiter[]::new)) {
            waiter.tick();
        }
    }

    /** Lets everyone go, and nobody wait from now on. */
    void close() {
        closed = true;
        List.copyOf(present).forEach(Waiter::interrupt);
    }

    boolean isClosed() {
        return closed;
    }

    private void wake(Feed feed, long quietThrough) {
        Set<Waiter> waiters = parked.remove(feed);
        if (waiters != null) {
            waiters.forEach(waiter -> waiter.wake(quietThrough));
        }
    }
}
