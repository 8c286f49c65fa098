package dev.feedgate.http.read;

import dev.feedgate.feed.Feed;
import dev.feedgate.store.LogView;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Serves the readers that have something to read, feed by feed and in rounds.
 *
 * <p>A feed has at most one {@link Round} under way here. The round gives one turn to each reader that was queued when
 * it began. A reader that is queued later waits for the next round, and gets all that arrived meanwhile in one write.
 * The busier the pod is, the more entries each write therefore carries, and the number of writes stays bounded.
 *
 * <p>Rounds only decide when a reader reads. Each reader keeps its own position, so no order of turns can make it miss or
 * repeat an entry. A turn never waits for a socket or a query, so a slow reader delays no round.
 */
final class Rounds {
    private final LogView view;
    private final TimeSlicer slicer;
    private final Round.Budget budget;
    private final Map<Feed, FeedQueue> queues = new HashMap<>();

    Rounds(LogView view, TimeSlicer slicer, Round.Budget budget) {
        this.view = view;
        this.slicer = slicer;
        this.budget = budget;
    }

    /** Queues readers for the feed's next round. If the event loop has time, their turns come before this returns. */
    void add(Feed feed, Collection<? extends WaitingReader> readers) {
        FeedQueue queue = queues.get(feed);
        if (queue == null) {
            queue = new FeedQueue(feed, readers);
            queues.put(feed, queue);
            slicer.add(queue);
        } else {
            queue.readers.addAll(readers);
        }
    }

    /** The queued readers of one feed: first the rest of the current round, and then those of the next round. */
    private final class FeedQueue implements TimeSlicer.Job {
        private final Feed feed;
        private final Deque<WaitingReader> readers;
        private @Nullable Round round;
        private int turnsLeft;

        FeedQueue(Feed feed, Collection<? extends WaitingReader> first) {
            this.feed = feed;
            this.readers = new ArrayDeque<>(first);
        }

        @Override
        public boolean step() {
            if (round == null || turnsLeft == 0) {
                if (round != null) {
                    round.end();
                }
                if (readers.isEmpty()) {
                    queues.remove(feed);
                    return false;
                }
                round = new Round(feed, view, slicer, budget);
                turnsLeft = readers.size();
            }
            if (--turnsLeft == 0) {
                round.stopSharing();
            }
            readers.remove().takeTurn(round);
            return true;
        }
    }
}
