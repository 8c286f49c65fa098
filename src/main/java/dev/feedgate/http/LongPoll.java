package dev.feedgate.http;

import dev.feedgate.feed.Anchor;
import dev.feedgate.feed.PageQuery;
import dev.feedgate.format.Format;
import io.vertx.core.Future;
import io.vertx.core.Vertx;

/** A read that is tried again whenever its feed grows, until its page has an entry or its time is up. */
final class LongPoll implements Waiter {
    private final Exchange exchange;
    private final Caller caller;
    private final WaitingRoom room;
    private final PageKey key;
    private final MediaType type;
    private boolean seated;
    private boolean parked;
    private boolean timeIsUp;

    /** The position up to which the feed is known to hold nothing for this poll. */
    private long seen;

    LongPoll(Exchange exchange, Caller caller, WaitingRoom room, PageKey key, MediaType type) {
        this.exchange = exchange;
        this.caller = caller;
        this.room = room;
        this.key = key;
        this.type = type;
    }

    void read() {
        parked = false;
        Future<Rendered> page = exchange.pod.pages.read(key);
        exchange.then(seated ? page.compose(found -> caller.confirm().map(found)) : page, this::answerOrWait);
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
            room.unpark(this, key.query().feed());
            read();
        }
    }

    private void answerOrWait(Rendered page) {
        if (!page.isEmpty() || timeIsUp || room.isClosed()) {
            new PageAnswer(exchange, type, () -> exchange.pod.pages.read(key)).send(page);
            return;
        }
        if (!seated) {
            takeSeat();
        }
        waitAfter(page);
    }

    private void waitAfter(Rendered empty) {
        seen = empty.head;
        parked = room.park(this, key.query().feed(), seen);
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
        exchange.then(exchange.pod.pages.read(new PageKey(news, PageKey.Shape.FRAMES, Format.JSON, "", 0)), found -> {
            if (found.isEmpty() && !timeIsUp && !room.isClosed()) {
                waitAfter(found);
            } else {
                read();
            }
        });
    }

    private void takeSeat() {
        room.enter(this, key.query().feed(), exchange, caller);
        seated = true;
        // A poll that outlasted the idle time-out would lose its connection instead of getting its answer.
        long millis = Math.min(
                key.waitSeconds() * 1000L, exchange.pod.settings.idleTimeout().toMillis() - 1000);
        Vertx vertx = exchange.context.owner();
        long timer = vertx.setTimer(millis, expired -> {
            timeIsUp = true;
            interrupt();
        });
        exchange.whenDone(() -> vertx.cancelTimer(timer));
    }
}
