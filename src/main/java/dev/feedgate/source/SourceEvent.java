package dev.feedgate.source;

import io.vertx.core.Future;
import java.time.Instant;
import java.util.function.Function;

/**
 * One event of an identity server.
 *
 * @param key the same whenever the event is read; its entries' ids derive from it
 * @param time the server's
 * @param translation gives its changes to the sink. After a {@link dev.feedgate.remote.RemoteFailure} it is tried
 *     again later; any other failure makes the event unreadable
 * @param done is run when its entries are stored, or it has proved unreadable
 */
public record SourceEvent(String key, Instant time, Function<Sink, Future<Void>> translation, Runnable done) {

    /** One that is to be logged and counted. */
    public static SourceEvent unreadable(String key, UnreadableEvent cause, Runnable done) {
        return new SourceEvent(key, Instant.EPOCH, sink -> Future.failedFuture(cause), done);
    }

    /** Takes changes one at a time: the next is given when the future completes. */
    public interface Sink {
        /** The event's only change. Its entry has the same id whatever a look-up has found. */
        Future<Void> add(Change change);

        /** The change for one member of a group. */
        Future<Void> addForMember(Change change);
    }
}
