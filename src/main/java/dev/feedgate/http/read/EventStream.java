package dev.feedgate.http.read;

import static java.util.Objects.requireNonNullElse;

import dev.feedgate.feed.Anchor;
import dev.feedgate.feed.PageQuery;
import dev.feedgate.feed.Refusal;
import dev.feedgate.format.Format;
import dev.feedgate.http.exchange.Caller;
import dev.feedgate.http.exchange.Exchange;
import dev.feedgate.page.PageCache;
import dev.feedgate.page.PageKey;
import dev.feedgate.page.RenderedPage;
import dev.feedgate.store.History;
import dev.feedgate.store.LogView;
import io.vertx.core.Future;

/**
 * A stream of Server-Sent Events. Catching up and following live entries are the same loop: read the page after the last
 * position sent, write it, and park when there is no more.
 *
 * <p>At any moment the stream is reading, writing, queued for a turn or parked, and never two of these. It therefore
 * sends each entry once, and a slow client holds at most one page in memory.
 */
final class EventStream implements WaitingReader {
    /** Small, because a client that is catching up is often slower than the pod, and its page is held meanwhile. */
    private static final int CATCH_UP_PAGE = 25;

    /** Large enough for what a busy feed gains during one round, so that one write is enough for it. */
    private static final int LIVE_PAGE = 100;

    private final PageCache pages;
    private final LogView view;
    private final StreamWriter writer;
    private final Exchange exchange;
    private final Caller caller;
    private final WaitingReaders readers;
    private final PageQuery asked;
    private final String baseUrl;
    private final History history;
    private Anchor anchor;
    private int pageSize = CATCH_UP_PAGE;

    EventStream(
            PageCache pages,
            LogView view,
            WaitingReaders readers,
            Exchange exchange,
            Caller caller,
            StreamWriter writer,
            PageQuery asked) {
        this.pages = pages;
        this.view = view;
        this.writer = writer;
        this.exchange = exchange;
        this.caller = caller;
        this.readers = readers;
        this.asked = asked;
        this.baseUrl = exchange.baseUrl();
        this.history = view.history();
        String lastEventId = requireNonNullElse(exchange.request().getHeader("Last-Event-ID"), "");
        this.anchor = lastEventId.isBlank() ? asked.anchor() : Anchor.ofMarker("Last-Event-ID", lastEventId.strip());
    }

    /** The first page is read before the status is sent, so that an unknown marker gets its 404. */
    void start() {
        if (readers.isClosed()) {
            throw Refusal.unavailable("this pod is stopping");
        }
        view.requireConnected();
        readers.enter(this, asked.feed(), exchange, caller);

        if (anchor instanceof Anchor.Head) {
            exchange.then(pages.read(frames(new PageQuery(asked.feed(), anchor, false, 1, null))), head -> {
                anchor = new Anchor.After(head.head());
                if (writer.open()) {
                    writer.writePosition(
                            head.isEmpty() ? "last" : String.valueOf(head.newest()), () -> park(head.head()));
                }
            });
        } else {
            exchange.then(pages.read(nextPage(CATCH_UP_PAGE)), first -> {
                if (writer.open()) {
                    deliver(first, CATCH_UP_PAGE);
                }
            });
        }
    }

    @Override
    public void woken(long quietThrough) {
        // Streams that were parked at different positions move to the same one, so that they can share a page.
        if (anchor instanceof Anchor.After after && after.position() < quietThrough) {
            anchor = new Anchor.After(quietThrough);
        }
    }

    @Override
    public void takeTurn(Round round) {
        if (!exchange.isDone()) {
            exchange.attempt(() -> confirmAndDeliver(round.read(pages, nextPage(pageSize)), pageSize));
        }
    }

    @Override
    public void tick() {
        if (!writer.isOpen() || exchange.isDone()) {
            return;
        }
        if (!caller.isStillAllowed()) {
            caller.confirm().onFailure(refused -> interrupt());
        }
        writer.sendHeartbeatIfDue();
    }

    /** The client loses nothing when its stream ends, because it reconnects with the last id that it got. */
    @Override
    public void interrupt() {
        if (writer.isOpen()) {
            exchange.end();
        } else {
            exchange.fail(Refusal.unavailable("the stream could not start"));
        }
    }

    /** The token is confirmed after the read, so a page never holds an entry from after the token's revocation. */
    private void confirmAndDeliver(Future<RenderedPage> read, int limit) {
        read.compose(page -> caller.confirm().map(page)).onComplete(outcome -> {
            if (outcome.succeeded()) {
                exchange.attempt(() -> deliver(outcome.result(), limit));
            } else {
                interrupt();
            }
        });
    }

    private void deliver(RenderedPage page, int limit) {
        boolean overtaken = anchor instanceof Anchor.After after && page.removedThrough() > after.position();
        if (overtaken || history != view.history()) {
            interrupt();
            return;
        }
        if (limit > 1 && !writer.reserve(page.body().length())) {
            // Slow clients hold all of the send memory. This stream goes on regardless, one entry at a time.
            confirmAndDeliver(pages.read(nextPage(1)), 1);
            return;
        }
        // A stream that starts at a future time must keep filtering by that time until its first entry.
        if (!(anchor instanceof Anchor.Time && page.isEmpty())) {
            anchor = new Anchor.After(page.reached());
        }
        if (!page.full()) {
            // The stream has caught up. Its pages stay large even if it falls behind again, because small pages would
            // cost a busy pod more writes.
            pageSize = LIVE_PAGE;
        }
        long reached = page.reached();
        if (page.isEmpty()) {
            park(reached);
        } else if (page.full()) {
            writer.write(page.body(), () -> readers.catchUp(this, asked.feed()));
        } else {
            writer.write(page.body(), () -> park(reached));
        }
    }

    private void park(long seen) {
        readers.park(this, asked.feed(), seen);
    }

    private PageKey nextPage(int limit) {
        return frames(new PageQuery(asked.feed(), anchor, true, limit, asked.search()));
    }

    private PageKey frames(PageQuery query) {
        return new PageKey(query, PageKey.Shape.FRAMES, Format.JSON, baseUrl, 0);
    }
}
