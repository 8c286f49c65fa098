package dev.feedgate.source;

import io.vertx.core.Future;
import java.time.Duration;
import java.time.Instant;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One event of an identity server.
 *
 * @param list the server's list that has the event, as {@link Source.Reader#place} names it
 * @param key the same whenever the event is read; the ids of its entries derive from the key
 * @param time when the event happened, by the server's clock
 * @param lookUp what the translation asks the server; null if the translation needs nothing but the event
 * @param translation gives the event's changes to the sink. After a {@link dev.feedgate.remote.RemoteFailure} in its
 *     look-up it is tried again later, and any other failure makes the event unreadable
 * @param done is run when the event's entries are stored, or when the event has proved unreadable
 */
public record SourceEvent(
        String list,
        String key,
        Instant time,
        @Nullable LookUp lookUp,
        Function<Sink, Future<Void>> translation,
        Runnable done) {

    /** An event that is only to be logged and counted. */
    public static SourceEvent unreadable(String list, String key, Instant time, RuntimeException cause, Runnable done) {
        return new SourceEvent(list, key, time, null, sink -> Future.failedFuture(cause), done);
    }

    /**
     * A question to the server.
     *
     * @param kind what is looked up, such as {@code group}. Look-ups of one kind never wait for those of another
     * @param subject which group, user or client is looked up. Look-ups of one subject run one at a time
     */
    public record LookUp(String kind, String subject) {
        /** How many look-ups of one kind run at once. A source needs a connection for each. */
        public static final int AT_ONCE = 8;
    }

    /** Takes an event's changes. A translation with many changes waits for each future before it gives the next. */
    public interface Sink {
        /** Adds the event's main change. Its entry has the same id whatever a look-up has found. */
        Future<Void> add(Change change);

        /** Adds one of several changes. The part, such as the id of a group's member, tells it from the others. */
        Future<Void> addPart(String part, Change change);

        /** How long this attempt may wait for a long list, such as a group's members. */
        Duration patience();
    }
}
