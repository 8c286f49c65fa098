package dev.feedgate.page;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.feedgate.feed.Anchor;
import dev.feedgate.feed.Refusal;
import dev.feedgate.store.History;
import dev.feedgate.store.LogView;
import dev.feedgate.store.Store;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Answers reads from memory while the {@link LogView} shows that nothing they depend on has changed, and lets identical
 * reads share one query and one rendering. Callers have been authorised for the key's feed.
 */
public final class PageCache {
    private record Cached(RenderedPage page, Object history) {}

    /** A query in flight. Its snapshot has every change up to {@code sees}, which was known before it was sent. */
    private record Flight(CompletableFuture<RenderedPage> page, History history, long sees) {}

    private final Vertx vertx;
    private final Store store;
    private final long largestKept;
    private final Cache<PageKey, Cached> pages;
    private final ConcurrentHashMap<PageKey, Flight> flights = new ConcurrentHashMap<>();
    private final Counter hits;
    private final Counter merged;
    private final Counter misses;

    public PageCache(Vertx vertx, Store store, long bytes, MeterRegistry metrics) {
        this.vertx = vertx;
        this.store = store;
        largestKept = bytes / 32;
        pages = Caffeine.newBuilder()
                .maximumWeight(bytes)
                .<PageKey, Cached>weigher(
                        (key, cached) -> key.weight() + cached.page().weight())
                .executor(Runnable::run)
                .build();
        hits = counter("hit", metrics);
        merged = counter("merged", metrics);
        misses = counter("miss", metrics);
    }

    /** Completes at once from memory, or later on the caller's context. */
    public Future<RenderedPage> read(PageKey key) {
        LogView view = store.view();
        // Freshness is read first: it vouches for the history as it is afterwards.
        boolean fresh = view.isFresh();
        History history = view.history();
        if (!fresh) {
            return query(key, history);
        }
        long changed = history.lastChange(key.query().feed());
        Cached cached = pages.getIfPresent(key);
        if (cached != null
                && cached.history() == history.identity()
                && cached.page().isCurrent(changed, history.removedThrough())) {
            hits.increment();
            return Future.succeededFuture(cached.page());
        }
        Flight mine = new Flight(new CompletableFuture<>(), history, changed);
        Flight flight = flights.merge(
                key, mine, (other, same) -> other.history() == history && other.sees() >= changed ? other : mine);
        return flight.page() == mine.page() ? lead(key, mine) : join(key, flight);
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

    /** A 404 is not shared: another pod may have stored the marker after that query began and before this read did. */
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
            RenderedPage rendered = new RenderedPage(key, page);
            keep(key, rendered, history);
            // A reader that has caught up asks next for what follows this page, and the answer is known.
            if (key.shape() == PageKey.Shape.PAGE
                    && key.query().forward()
                    && !page.full()
                    && rendered.newest() != null) {
                PageKey next = key.after(rendered.newest());
                keep(next, new RenderedPage(next, page.emptySuccessor()), history);
            }
            return rendered;
        });
    }

    /** Readers at a bare position were woken together and have shared the query. Nobody asks for that page again. */
    private void keep(PageKey key, RenderedPage page, History history) {
        if (page.weight() <= largestKept && !(key.query().anchor() instanceof Anchor.After)) {
            pages.put(key, new Cached(page, history.identity()));
        }
    }

    private static Counter counter(String result, MeterRegistry metrics) {
        return Counter.builder("feedgate.page.reads")
                .description("Pages read: from memory, from another read's query, or by a query")
                .tag("result", result)
                .register(metrics);
    }
}
