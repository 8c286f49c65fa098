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
 * Server-Sent Events. Catching up and being live are one loop: read the page after the last position sent, write it,
 * and when there is no more, park. The next page is read only once the last is written, which is the back-pressure.
 */
final class EventStream implements WaitingReader {
    private static final int PAGE = 25;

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
            exchange.then(read(new PageQuery(asked.feed(), anchor, false, 1, null)), head -> {
                anchor = new Anchor.After(head.head());
                if (writer.open()) {
                    writer.writePosition(
                            head.isEmpty() ? "last" : String.valueOf(head.newest()), () -> parkOrRead(head.head()));
                }
            });
        } else {
            exchange.then(read(nextPage(PAGE)), first -> {
                if (writer.open()) {
                    deliver(first, PAGE);
                }
            });
        }
    }

    @Override
    public void wake(long quietThrough) {
        // Streams that waited together now ask the same question, and so share its answer.
        if (anchor instanceof Anchor.After after && after.position() < quietThrough) {
            anchor = new Anchor.After(quietThrough);
        }
        readNext(PAGE);
    }

    @Override
    public void tick() {
        if (!writer.isOpen()) {
            return;
        }
        if (!caller.isStillAllowed()) {
            caller.confirm().onFailure(refused -> interrupt());
        }
        writer.sendHeartbeatIfDue();
    }

    /** A reader loses nothing by this: it comes back with the last id that it got. */
    @Override
    public void interrupt() {
        if (writer.isOpen()) {
            exchange.end();
        } else {
            exchange.fail(Refusal.unavailable("the stream could not start"));
        }
    }

    private void readNext(int limit) {
        if (exchange.isDone()) {
            return;
        }
        read(nextPage(limit))
                .compose(page -> caller.confirm().map(page))
                .onSuccess(page -> exchange.attempt(() -> deliver(page, limit)))
                .onFailure(failure -> interrupt());
    }

    private void deliver(RenderedPage page, int limit) {
        boolean overtaken = anchor instanceof Anchor.After after && page.removedThrough() > after.position();
        if (overtaken || history != view.history()) {
            interrupt();
            return;
        }
        if (limit > 1 && !writer.reserve(page.body().length())) {
            // Slow readers have used the memory up. This one goes on, an entry at a time.
            readNext(1);
            return;
        }
        // A time in the future stays the anchor until an entry has reached it.
        if (!(anchor instanceof Anchor.Time && page.isEmpty())) {
            anchor = new Anchor.After(page.reached());
        }
        if (page.isEmpty()) {
            parkOrRead(page.reached());
        } else {
            writer.write(page.body(), page.full() ? this::readSoon : () -> parkOrRead(page.reached()));
        }
    }

    private void parkOrRead(long seen) {
        if (!readers.park(this, asked.feed(), seen)) {
            readSoon();
        }
    }

    /** Not at once: a backlog in the cache would otherwise keep the event loop to itself. */
    private void readSoon() {
        exchange.context().runOnContext(later -> readNext(PAGE));
    }

    private PageQuery nextPage(int limit) {
        return new PageQuery(asked.feed(), anchor, true, limit, asked.search());
    }

    private Future<RenderedPage> read(PageQuery query) {
        return pages.read(new PageKey(query, PageKey.Shape.FRAMES, Format.JSON, baseUrl, 0));
    }
}
