package dev.feedgate.http.read;

import dev.feedgate.feed.Feed;
import dev.feedgate.http.exchange.Caller;
import dev.feedgate.http.exchange.Exchange;
import dev.feedgate.store.LogChange;
import dev.feedgate.store.LogView;
import io.vertx.core.Vertx;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The long polls and streams of one event loop. A reader that has seen all of its feed is parked, and costs only memory.
 * When the feed grows, its parked readers are queued for a turn in the feed's {@link Rounds}.
 *
 * <p>No wake-up can be lost. The store records a change in the history before it announces the change, and the
 * announcement is handled on this loop. So when {@link #park} finds no change in the history, the announcement of any
 * later change is still to come.
 */
public final class WaitingReaders {
    public static final long TICK_MILLIS = 250;

    private static final Logger LOG = LoggerFactory.getLogger(WaitingReaders.class);

    private final LogView view;
    private final WaitingLimits limits;
    private final TimeSlicer slicer;
    private final Set<WaitingReader> present = new LinkedHashSet<>();
    private final Map<Feed, Set<WaitingReader>> parked = new HashMap<>();

    // A reader gets one page in each round. These three kinds of reader have separate rounds, so that a reader with
    // many pages to fetch does not wait for a crowd of live readers before each page.
    private final Rounds live;
    private final Rounds streamsCatchingUp;
    private final Rounds newPolls;

    private int ticksLeft;
    private boolean closed;

    public WaitingReaders(Vertx vertx, LogView view, WaitingLimits limits) {
        this.limits = limits;
        this.view = view;
        this.slicer = TimeSlicer.on(vertx, failure -> LOG.error("Serving a waiting reader failed", failure));
        Round.Budget budget = new Round.Budget();
        this.live = new Rounds(view, slicer, budget);
        this.streamsCatchingUp = new Rounds(view, slicer, budget);
        this.newPolls = new Rounds(view, slicer, budget);
    }

    /** Keeps track of the reader until its exchange is done. Throws a refusal if too many readers are waiting. */
    void enter(WaitingReader reader, Feed feed, Exchange exchange, Caller caller) {
        limits.take(exchange, caller);
        present.add(reader);
        exchange.whenDone(() -> {
            present.remove(reader);
            unpark(reader, feed);
        });
    }

    /** Parks a reader that has seen the feed up to a position, or queues it if the feed may have grown past that. */
    void park(WaitingReader reader, Feed feed, long seen) {
        if (view.history().lastChange(feed) > seen) {
            live.add(feed, List.of(reader));
        } else {
            parked.computeIfAbsent(feed, absent -> new LinkedHashSet<>()).add(reader);
        }
    }

    /** Returns whether the reader was parked. */
    boolean unpark(WaitingReader reader, Feed feed) {
        Set<WaitingReader> ofFeed = parked.get(feed);
        if (ofFeed == null || !ofFeed.remove(reader)) {
            return false;
        }
        if (ofFeed.isEmpty()) {
            parked.remove(feed);
        }
        return true;
    }

    /** Queues a stream whose last page was full. */
    void catchUp(EventStream stream, Feed feed) {
        streamsCatchingUp.add(feed, List.of(stream));
    }

    /**
     * Queues a long poll for its first read. On a busy feed a poll always finds new entries and is never parked, so a
     * crowd of polls would stall the event loop if each were answered as it arrived.
     */
    void begin(LongPoll poll, Feed feed) {
        newPolls.add(feed, List.of(poll));
    }

    public void changed(LogChange change) {
        if (!(change instanceof LogChange.Grew grew)) {
            slicer.forEach(new ArrayList<>(present), WaitingReader::interrupt);
        } else if (grew.tenants() == null) {
            List.copyOf(parked.keySet()).forEach(feed -> wake(feed, grew.after()));
        } else if (!parked.isEmpty()) {
            grew.tenants().forEach(tenant -> wake(new Feed(tenant), grew.after()));
            wake(Feed.WHOLE, grew.after());
        }
    }

    /** Ticks every reader, in slices. Does nothing while the previous tick is still going through the readers. */
    public void tick() {
        if (ticksLeft == 0 && !present.isEmpty()) {
            ticksLeft = present.size();
            slicer.forEach(new ArrayList<>(present), reader -> {
                ticksLeft--;
                reader.tick();
            });
        }
    }

    /** Interrupts all readers at once, and lets no reader wait from then on. */
    public void close() {
        closed = true;
        List.copyOf(present).forEach(WaitingReader::interrupt);
    }

    boolean isClosed() {
        return closed;
    }

    private void wake(Feed feed, long quietThrough) {
        Set<WaitingReader> readers = parked.remove(feed);
        if (readers != null) {
            readers.forEach(reader -> reader.woken(quietThrough));
            live.add(feed, readers);
        }
    }
}
