package dev.feedgate.http.read;

import dev.feedgate.feed.Anchor;
import dev.feedgate.feed.PageQuery;
import dev.feedgate.format.Format;
import dev.feedgate.http.exchange.Caller;
import dev.feedgate.http.exchange.Exchange;
import dev.feedgate.http.exchange.MediaType;
import dev.feedgate.page.PageCache;
import dev.feedgate.page.PageKey;
import dev.feedgate.page.RenderedPage;
import io.vertx.core.Future;
import io.vertx.core.Vertx;

/** A read that is tried again whenever its feed grows, until its page has an entry or its time is up. */
final class LongPoll implements WaitingReader {
    private final PageCache pages;
    private final PageSender sender;
    private final Exchange exchange;
    private final Caller caller;
    private final WaitingReaders readers;
    private final PageKey key;
    private final MediaType type;
    private final int waitMillis;
    private boolean waiting;
    private boolean parked;
    private boolean timeIsUp;

    /** The position up to which the feed is known to hold nothing for this poll. */
    private long seen;

    LongPoll(
            PageCache pages,
            PageSender sender,
            WaitingReaders readers,
            Exchange exchange,
            Caller caller,
            PageKey key,
            MediaType type,
            int waitMillis) {
        this.pages = pages;
        this.sender = sender;
        this.waitMillis = waitMillis;
        this.exchange = exchange;
        this.caller = caller;
        this.readers = readers;
        this.key = key;
        this.type = type;
    }

    void read() {
        parked = false;
        Future<RenderedPage> page = pages.read(key);
        exchange.then(waiting ? page.compose(found -> caller.confirm().map(found)) : page, this::answerOrWait);
    }

    @Override
    public void wake(long quietThrough) {
        parked = false;
        seen = Math.max(seen, quietThrough);
        lookAgain();
    }

    @Override
    public void tick() {
        if (!caller.isStillAllowed()) {
            interrupt();
        }
    }

    @Override
    public void interrupt() {
        if (parked) {
            readers.unpark(this, key.query().feed());
            read();
        }
    }

    private void answerOrWait(RenderedPage page) {
        if (!page.isEmpty() || timeIsUp || readers.isClosed()) {
            sender.send(exchange, type, page, () -> pages.read(key));
            return;
        }
        if (!waiting) {
            startWaiting();
        }
        waitAfter(page);
    }

    private void waitAfter(RenderedPage empty) {
        seen = empty.head();
        parked = readers.park(this, key.query().feed(), seen);
        if (!parked) {
            lookAgain();
        }
    }

    /**
     * A search may be woken often for nothing, and its marker may be far back. So it first looks only at what is new,
     * with a query that all waiting searches of the same text share.
     */
    private void lookAgain() {
        PageQuery query = key.query();
        if (query.search() == null) {
            read();
            return;
        }
        PageQuery news = new PageQuery(query.feed(), new Anchor.After(seen), true, 1, query.search());
        exchange.then(pages.read(new PageKey(news, PageKey.Shape.FRAMES, Format.JSON, "", 0)), found -> {
            if (found.isEmpty() && !timeIsUp && !readers.isClosed()) {
                waitAfter(found);
            } else {
                read();
            }
        });
    }

    private void startWaiting() {
        readers.enter(this, key.query().feed(), exchange, caller);
        waiting = true;
        Vertx vertx = exchange.context().owner();
        long timer = vertx.setTimer(waitMillis, expired -> {
            timeIsUp = true;
            interrupt();
        });
        exchange.whenDone(() -> vertx.cancelTimer(timer));
    }
}
