package dev.feedgate.http.read;

import dev.feedgate.feed.Feed;
import dev.feedgate.page.PageCache;
import dev.feedgate.page.PageKey;
import dev.feedgate.page.RenderedPage;
import dev.feedgate.store.History;
import dev.feedgate.store.LogView;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The pages that the readers of one round get.
 *
 * <p>A round can last hundreds of milliseconds, and the feed grows meanwhile. If each reader read up to the newest
 * entry, the readers would end at different positions, and each would need its own rendering from then on. So a round
 * fixes its last position when it begins, and readers that ask the same question get the same page.
 *
 * <p>Such a page is never too old for its reader, because every reader joined the round before the round began.
 */
final class Round {
    /** Bounds the memory that the rounds of one event loop hold for sharing. */
    static final class Budget {
        private long bytesLeft = 4 << 20;
    }

    /** A page, and the readers that asked for it while the database was still answering. */
    private record Shared(Future<RenderedPage> page, List<Promise<RenderedPage>> followers) {}

    private final LogView view;
    private final TimeSlicer slicer;
    private final Budget budget;
    private final History history;
    private final long lastPosition;
    private final Map<PageKey, Shared> shared = new HashMap<>();
    private long heldBytes;
    private boolean sharing = true;

    Round(Feed feed, LogView view, TimeSlicer slicer, Budget budget) {
        this.view = view;
        this.slicer = slicer;
        this.budget = budget;
        this.history = view.history();
        // The pod's own writes can be ahead of the head, and a publisher must be able to read what it wrote.
        this.lastPosition = Math.max(history.head(), history.lastChange(feed));
    }

    Future<RenderedPage> read(PageCache pages, PageKey key) {
        if (view.history() != history || !view.isConnected()) {
            // What the round has read so far cannot be trusted after a restore or without the database.
            return pages.read(key);
        }
        Shared known = shared.get(key);
        if (known != null) {
            pages.countHit();
            return known.page().isComplete() ? known.page() : follow(known);
        }
        Future<RenderedPage> page = pages.readThrough(key, lastPosition);
        if (sharing && budget.bytesLeft > 0) {
            share(key, page);
        }
        return page;
    }

    /** Keeps no further pages, because no reader is left to ask for them. */
    void stopSharing() {
        sharing = false;
    }

    void end() {
        sharing = false;
        shared.clear();
        budget.bytesLeft += heldBytes;
        heldBytes = 0;
    }

    private static Future<RenderedPage> follow(Shared pending) {
        Promise<RenderedPage> follower = Promise.promise();
        pending.followers().add(follower);
        return follower.future();
    }

    private void share(PageKey key, Future<RenderedPage> page) {
        List<Promise<RenderedPage>> followers = new ArrayList<>();
        shared.put(key, new Shared(page, followers));
        hold(key.weight());
        page.onComplete(outcome -> {
            if (outcome.succeeded() && sharing && budget.bytesLeft > 0) {
                hold(outcome.result().weight());
            } else if (sharing) {
                shared.remove(key);
            }
            // A whole crowd may have waited for this one query, so the crowd is served in slices too.
            if (!followers.isEmpty()) {
                slicer.forEach(followers, follower -> follower.handle(outcome));
            }
        });
    }

    private void hold(int bytes) {
        heldBytes += bytes;
        budget.bytesLeft -= bytes;
    }
}
