package dev.feedgate.http;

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
        read();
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
            PageAnswer.send(exchange, type, page);
            return;
        }
        if (!seated) {
            takeSeat();
        }
        parked = room.park(this, key.query().feed(), page.head);
        if (!parked) {
            read();
        }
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
