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

    /** Whether the first read found nothing, so that the poll counts as a waiting reader and its timer runs. */
    private boolean waiting;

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

    void start() {
        readers.begin(this, key.query().feed());
    }

    @Override
    public void woken(long quietThrough) {
        seen = Math.max(seen, quietThrough);
    }

    @Override
    public void takeTurn(Round round) {
        exchange.attempt(() -> {
            if (waiting && key.query().search() != null) {
                searchNewEntries(round);
            } else {
                confirmAndAnswer(round.read(pages, key));
            }
        });
    }

    @Override
    public void tick() {
        if (!caller.isStillAllowed()) {
            interrupt();
        }
    }

    /** A poll that is not parked is reading or queued, and looks at its time and its token when that read ends. */
    @Override
    public void interrupt() {
        if (readers.unpark(this, key.query().feed())) {
            confirmAndAnswer(pages.read(key));
        }
    }

    /** The token is confirmed after the read, because it may have been revoked while the poll was parked or queued. */
    private void confirmAndAnswer(Future<RenderedPage> read) {
        boolean delayed = waiting || !caller.isStillAllowed();
        exchange.then(delayed ? read.compose(page -> caller.confirm().map(page)) : read, this::answerOrWait);
    }

    private void answerOrWait(RenderedPage page) {
        if (!page.isEmpty() || mustAnswer()) {
            sender.send(exchange, type, page, () -> pages.read(key));
            return;
        }
        if (!waiting) {
            startWaiting();
        }
        parkAfter(page);
    }

    private boolean mustAnswer() {
        return timeIsUp || readers.isClosed();
    }

    private void parkAfter(RenderedPage empty) {
        seen = empty.head();
        readers.park(this, key.query().feed(), seen);
    }

    /**
     * A search is often woken by entries that do not match, and its marker may be far back. So the poll first searches
     * only the new entries, with a query that all waiting polls with the same search share.
     */
    private void searchNewEntries(Round round) {
        PageQuery query = key.query();
        PageQuery news = new PageQuery(query.feed(), new Anchor.After(seen), true, 1, query.search());
        exchange.then(round.read(pages, new PageKey(news, PageKey.Shape.FRAMES, Format.JSON, "", 0)), found -> {
            if (found.isEmpty() && !mustAnswer()) {
                parkAfter(found);
            } else {
                confirmAndAnswer(round.read(pages, key));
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
