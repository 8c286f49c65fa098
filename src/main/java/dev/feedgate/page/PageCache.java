package dev.feedgate.page;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.feedgate.feed.Anchor;
import dev.feedgate.feed.Refusal;
import dev.feedgate.store.History;
import dev.feedgate.store.LogView;
import dev.feedgate.store.Page;
import dev.feedgate.store.Store;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Reads pages from the cheapest place that is sure to be right: the cache, the recent entries, an identical query that
 * is already under way, or a new query. Callers must have been authorised for the key's feed.
 *
 * <p>A stale page is never served. Each cached page carries the log position at which it was read, and is used only if
 * the {@link LogView} is fresh and shows no later change that affects the page.
 */
public final class PageCache {
    private record Cached(RenderedPage page, Object history) {}

    /**
     * A query that is under way.
     *
     * @param sees the feed's last change that was known before the query was sent, so the query's snapshot includes it.
     *     A read that knows of a later change must not share this query.
     */
    private record Flight(CompletableFuture<RenderedPage> page, History history, long sees) {}

    private final Vertx vertx;
    private final Store store;
    private final long largestKept;
    private final Cache<PageKey, Cached> pages;

    /**
     * Pages that start at a position, as streams read them. They are shared for a moment and then never read again, so
     * a separate cache keeps them from pushing out other pages.
     */
    private final Cache<PageKey, Cached> wakeUps;

    private final Admission admission;
    private final ConcurrentHashMap<PageKey, Flight> flights = new ConcurrentHashMap<>();
    private final Counter hits;
    private final Counter recent;
    private final Counter merged;
    private final Counter misses;

    public PageCache(Vertx vertx, Store store, long bytes, MeterRegistry metrics) {
        this.vertx = vertx;
        this.store = store;
        largestKept = bytes / 32;
        pages = cache(bytes - largestKept);
        wakeUps = cache(largestKept);
        admission = new Admission(pages);
        recent = counter("recent", metrics);
        hits = counter("hit", metrics);
        merged = counter("merged", metrics);
        misses = counter("miss", metrics);
    }

    /**
     * Reads a page. The future is already complete if memory had the page, and otherwise completes on the caller's
     * context.
     */
    public Future<RenderedPage> read(PageKey key) {
        LogView view = store.view();
        // The order matters: a fresh view guarantees only that a history read after it is up to date.
        boolean fresh = view.isFresh();
        History history = view.history();
        if (!fresh) {
            return query(key, history);
        }
        long changed = history.lastChange(key.query().feed());
        Cached cached = cacheFor(key).getIfPresent(key);
        if (cached != null
                && cached.history() == history.identity()
                && cached.page().isCurrent(changed, history.removedThrough())) {
            hits.increment();
            return Future.succeededFuture(cached.page());
        }
        Page page = history.recentPager().read(key.query(), key.format(), changed);
        if (page != null) {
            recent.increment();
            return Future.succeededFuture(keep(key, new RenderedPage(key, page), history));
        }
        Flight mine = new Flight(new CompletableFuture<>(), history, changed);
        Flight flight = flights.merge(
                key, mine, (other, same) -> other.history() == history && other.sees() >= changed ? other : mine);
        return flight.page() == mine.page() ? lead(key, mine) : join(key, flight);
    }

    /**
     * Reads a page that leaves out the entries after a position, so that readers who read at different moments end at the
     * same place. The limit holds only for pages from memory: a page from the database can reach further.
     */
    public Future<RenderedPage> readThrough(PageKey key, long lastPosition) {
        LogView view = store.view();
        boolean fresh = view.isFresh();
        History history = view.history();
        if (fresh && history.lastChange(key.query().feed()) > lastPosition) {
            Page page = history.recentPager().readThrough(key.query(), key.format(), lastPosition);
            if (page != null) {
                recent.increment();
                return Future.succeededFuture(new RenderedPage(key, page));
            }
        }
        return read(key);
    }

    /** Counts a read that the caller answered with a page that it had already got from this cache. */
    public void countHit() {
        hits.increment();
    }

    private Future<RenderedPage> lead(PageKey key, Flight flight) {
        return query(key, flight.history()).andThen(outcome -> {
            flights.remove(key, flight);
            if (outcome.succeeded()) {
                flight.page().complete(outcome.result());
            } else {
                flight.page().completeExceptionally(outcome.cause());
            }
        });
    }

    /**
     * Waits for another read's query. A 404 is not shared, because another pod may have stored the marker after that
     * query began but before this read began.
     */
    private Future<RenderedPage> join(PageKey key, Flight flight) {
        merged.increment();
        return Future.fromCompletionStage(flight.page(), vertx.getOrCreateContext())
                .recover(failure -> failure instanceof Refusal refusal && refusal.status() == 404
                        ? query(key, flight.history())
                        : Future.failedFuture(failure));
    }

    private Future<RenderedPage> query(PageKey key, History history) {
        misses.increment();
        return store.read(key.query(), key.format()).map(page -> {
            history.recentPager().remember(key.query(), page);
            RenderedPage rendered = new RenderedPage(key, page);
            return isWakeUp(key) || admission.admits(key, key.weight() + rendered.weight())
                    ? keep(key, rendered, history)
                    : rendered;
        });
    }

    private RenderedPage keep(PageKey key, RenderedPage rendered, History history) {
        if (rendered.weight() <= largestKept) {
            cacheFor(key).put(key, new Cached(rendered, history.identity()));
        }
        return rendered;
    }

    private Cache<PageKey, Cached> cacheFor(PageKey key) {
        return isWakeUp(key) ? wakeUps : pages;
    }

    private static boolean isWakeUp(PageKey key) {
        return key.query().anchor() instanceof Anchor.After;
    }

    private static Cache<PageKey, Cached> cache(long bytes) {
        return Caffeine.newBuilder()
                .maximumWeight(bytes)
                .<PageKey, Cached>weigher(
                        (key, cached) -> key.weight() + cached.page().weight())
                .executor(Runnable::run)
                .build();
    }

    private static Counter counter(String result, MeterRegistry metrics) {
        return Counter.builder("feedgate.page.reads")
                .description(
                        "Pages read: from the cache, from the recent entries, from another read's query, or by a query")
                .tag("result", result)
                .register(metrics);
    }
}
