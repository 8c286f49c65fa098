package dev.feedgate.http;

import static java.util.Objects.requireNonNullElse;

import dev.feedgate.feed.Anchor;
import dev.feedgate.feed.PageQuery;
import dev.feedgate.feed.Refusal;
import dev.feedgate.format.Body;
import dev.feedgate.format.Format;
import dev.feedgate.store.History;
import io.vertx.core.Future;
import io.vertx.core.http.HttpHeaders;
import java.util.concurrent.TimeUnit;

/**
 * Server-Sent Events. Catching up and being live are one loop: read the page after the last position sent, write it,
 * and when there is no more, park. The next page is read only once the last is written, which is the back-pressure.
 */
final class EventStream implements Waiter {
    private static final int PAGE = 25;
    private static final long HEARTBEAT_NANOS = TimeUnit.SECONDS.toNanos(10);
    private static final Body HEARTBEAT = Body.of(":\n\n");

    /** Frames up to this size are written without asking the pod's budget. */
    private static final int SMALL_BYTES = 8 << 10;

    private final Exchange exchange;
    private final Caller caller;
    private final WaitingRoom room;
    private final PageQuery asked;
    private final String baseUrl;
    private final History history;
    private Anchor anchor;
    private boolean open;
    private int heldBytes;
    private boolean writing;
    private long lastWrite;

    EventStream(Exchange exchange, Caller caller, WaitingRoom room, PageQuery asked) {
        this.exchange = exchange;
        this.caller = caller;
        this.room = room;
        this.asked = asked;
        this.baseUrl = BaseUrl.of(exchange);
        this.history = exchange.pod.store.view().history();
        String lastEventId = requireNonNullElse(exchange.request().getHeader("Last-Event-ID"), "");
        this.anchor = lastEventId.isBlank() ? asked.anchor() : Anchor.ofMarker("Last-Event-ID", lastEventId.strip());
    }

    /** The first page is read before the status is sent, so that an unknown marker gets its 404. */
    void start() {
        if (room.isClosed()) {
            throw Refusal.unavailable("this pod is stopping");
        }
        exchange.pod.store.view().requireConnected();
        room.enter(this, asked.feed(), exchange, caller);
        exchange.whenDone(this::release);
        if (anchor instanceof Anchor.Head) {
            exchange.then(read(new PageQuery(asked.feed(), anchor, false, 1, null)), head -> {
                anchor = new Anchor.After(head.head);
                if (begin()) {
                    write(
                            Body.of("id: " + (head.isEmpty() ? "last" : head.newest) + "\n\n"),
                            () -> parkOrRead(head.head));
                }
            });
        } else {
            exchange.then(read(nextPage(PAGE)), first -> {
                if (begin()) {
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
        if (!open) {
            return;
        }
        if (!caller.isStillAllowed()) {
            caller.confirm().onFailure(refused -> interrupt());
        }
        if (!writing
                && System.nanoTime() - lastWrite
                        > Math.min(
                                HEARTBEAT_NANOS,
                                exchange.pod.settings.idleTimeout().toNanos() / 2)) {
            lastWrite = System.nanoTime();
            exchange.write(HEARTBEAT);
        }
    }

    /** A reader loses nothing by this: it comes back with the last id that it got. */
    @Override
    public void interrupt() {
        if (open) {
            exchange.end();
        } else {
            exchange.fail(Refusal.unavailable("the stream could not start"));
        }
    }

    private boolean begin() {
        exchange.prepare(200)
                .putHeader(HttpHeaders.CONTENT_TYPE, MediaType.EVENT_STREAM.header())
                .putHeader(Headers.CACHE_CONTROL, "private, no-cache, no-transform")
                .putHeader(Headers.VARY, Headers.VARIES_BY)
                .putHeader("X-Accel-Buffering", "no");
        if (exchange.isHead()) {
            exchange.end();
            return false;
        }
        exchange.response().setChunked(true).writeHead();
        open = true;
        lastWrite = System.nanoTime();
        return true;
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

    private void deliver(Rendered page, int limit) {
        boolean overtaken = anchor instanceof Anchor.After after && page.removedThrough > after.position();
        if (overtaken || history != exchange.pod.store.view().history()) {
            interrupt();
            return;
        }
        if (limit > 1 && !hold(page.body.length())) {
            // Slow readers have used the budget up. This one goes on, an entry at a time.
            readNext(1);
            return;
        }
        // A time in the future stays the anchor until an entry has reached it.
        if (!(anchor instanceof Anchor.Time && page.isEmpty())) {
            anchor = new Anchor.After(page.reached);
        }
        if (page.isEmpty()) {
            parkOrRead(page.reached);
        } else {
            write(page.body, page.full ? this::readSoon : () -> parkOrRead(page.reached));
        }
    }

    private void parkOrRead(long seen) {
        if (!room.park(this, asked.feed(), seen)) {
            readSoon();
        }
    }

    /** Not at once: a backlog in the cache would otherwise keep the event loop to itself. */
    private void readSoon() {
        exchange.context.runOnContext(later -> readNext(PAGE));
    }

    private void write(Body frames, Runnable next) {
        writing = true;
        exchange.then(exchange.write(frames), written -> {
            writing = false;
            lastWrite = System.nanoTime();
            release();
            next.run();
        });
    }

    private boolean hold(int bytes) {
        if (bytes <= SMALL_BYTES) {
            return true;
        }
        heldBytes = exchange.pod.sendMemory.tryTake(bytes) ? bytes : 0;
        return heldBytes > 0;
    }

    private void release() {
        exchange.pod.sendMemory.give(heldBytes);
        heldBytes = 0;
    }

    private PageQuery nextPage(int limit) {
        return new PageQuery(asked.feed(), anchor, true, limit, asked.search());
    }

    private Future<Rendered> read(PageQuery query) {
        return exchange.pod.pages.read(new PageKey(query, PageKey.Shape.FRAMES, Format.JSON, baseUrl, 0));
    }
}
