package dev.feedgate.store;

import dev.feedgate.feed.EntryId;
import dev.feedgate.feed.PageQuery;
import dev.feedgate.format.Format;
import dev.feedgate.format.PreparedEntry;
import io.vertx.core.Completable;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.eventbus.DeliveryOptions;
import io.vertx.core.eventbus.EventBus;
import io.vertx.core.eventbus.MessageCodec;
import io.vertx.core.eventbus.ReplyException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Function;

/** The typed client of the {@link StoreVerticle}. Futures complete on the caller's context. */
public final class Store {
    static final String REQUESTS = "feedgate.store.requests";
    static final String CHANGES = "feedgate.store.changes";

    /**
     * The verticle enforces its own deadlines and always answers, so the event bus's time-out is set too long to
     * interfere.
     */
    static final DeliveryOptions BY_REFERENCE =
            new DeliveryOptions().setCodecName(ByReference.NAME).setSendTimeout(TimeUnit.MINUTES.toMillis(10));

    sealed interface Request {}

    record Read(PageQuery query, Format format) implements Request {}

    record CatchUp() implements Request {}

    record RevocationIds(List<Long> positions) implements Request {}

    record Settle(List<Spending> spent) implements Request {}

    record OnSources(Function<SourceTable, Future<?>> work) implements Request {}

    record OnSuspendedUsers(Function<SuspendedUsers, Future<?>> work) implements Request {}

    /** Accepts entries from any thread, and may answer on any thread. */
    interface Writer {
        void append(List<PreparedEntry> entries, Completable<Receipt> answer);
    }

    private final Vertx vertx;
    private final EventBus bus;
    private final LogView view;
    private volatile Writer writer = (entries, answer) -> answer.fail(LogView.unavailable());

    public Store(Vertx vertx) {
        this(vertx, vertx.eventBus().registerCodec(new ByReference()), new LogView());
    }

    private Store(Vertx vertx, EventBus bus, LogView view) {
        this.vertx = vertx;
        this.bus = bus;
        this.view = view;
    }

    /** Returns a read-only client of the same log, in which every {@link #append} fails with a 503. */
    public Store withoutWriter() {
        return new Store(vertx, bus, view);
    }

    public LogView view() {
        return view;
    }

    /** Fails with a 404 if the query's marker is not in its feed. */
    public Future<Page> read(PageQuery query, Format format) {
        return ask(new Read(query, format));
    }

    /**
     * Stores the new entries together and in order, and succeeds once they are durable and the view shows them. Entries
     * bypass the event bus, which would wake the store's thread for each publish rather than for each commit.
     */
    public Future<Receipt> append(List<PreparedEntry> entries) {
        Context caller = vertx.getOrCreateContext();
        Promise<Receipt> answer = Promise.promise();
        writer.append(entries, (receipt, failure) -> caller.runOnContext(back -> answer.complete(receipt, failure)));
        return answer.future();
    }

    /** Completes once this pod's view has every entry that any pod committed before this call. */
    public Future<Void> catchUp() {
        return this.<Boolean>ask(new CatchUp()).mapEmpty();
    }

    /** The ids of the entries at these positions, including removed entries that still revoke tokens. */
    public Future<List<EntryId>> revocationIds(List<Long> positions) {
        return positions.isEmpty() ? Future.succeededFuture(List.of()) : ask(new RevocationIds(positions));
    }

    void setWriter(Writer writer) {
        this.writer = writer;
    }

    /** Reports this pod's spending, and returns for each bucket that is not full the seconds until it is. */
    public Future<Map<String, Double>> settle(List<Spending> spent) {
        return ask(new Settle(spent));
    }

    /** Runs work on the sources' table, on the store verticle's context. */
    public <T> Future<T> sources(Function<SourceTable, Future<T>> work) {
        return ask(new OnSources(work::apply));
    }

    public <T> Future<T> suspendedUsers(Function<SuspendedUsers, Future<T>> work) {
        return ask(new OnSuspendedUsers(work::apply));
    }

    /** Calls the listener on the calling verticle's context for as long as that verticle is deployed. */
    public void onChange(Consumer<LogChange> listener) {
        bus.<LogChange>localConsumer(CHANGES, message -> listener.accept(message.body()));
    }

    private <T> Future<T> ask(Request request) {
        return bus.<T>request(REQUESTS, request, BY_REFERENCE).transform(reply -> {
            if (reply.failed()) {
                return Future.failedFuture(
                        reply.cause() instanceof ReplyException ? LogView.unavailable() : reply.cause());
            }
            T body = reply.result().body();
            return body instanceof Throwable failure ? Future.failedFuture(failure) : Future.succeededFuture(body);
        });
    }

    /** Messages are immutable and never leave the process, so they are not copied. */
    private static final class ByReference implements MessageCodec<Object, Object> {
        static final String NAME = "feedgate.by-reference";

        @Override
        public Object transform(Object message) {
            return message;
        }

        @Override
        public void encodeToWire(Buffer buffer, Object message) {
            throw new UnsupportedOperationException("the event bus is not clustered");
        }

        @Override
        public Object decodeFromWire(int position, Buffer buffer) {
            throw new UnsupportedOperationException("the event bus is not clustered");
        }

        @Override
        public String name() {
            return NAME;
        }

        @Override
        public byte systemCodecID() {
            return -1;
        }
    }
}
