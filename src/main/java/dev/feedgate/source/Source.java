package dev.feedgate.source;

import io.vertx.core.Future;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;

/** One identity server that is polled. Whatever goes wrong in talking to the server is a {@link dev.feedgate.remote.RemoteFailure}. */
public interface Source {
    /** Each channel is read on its own, so the failure of one does not stop another. */
    List<Channel> channels();

    /** Looks up a user's name. The result is empty if there is no such user. */
    Future<Optional<String>> userName(String userId);

    /** Tries the server without changing it. */
    Future<Findings> inspect();

    /**
     * One way in which the server reports events.
     *
     * @param opener opens a reader. Its argument gives, for the name of a list, the time to read that list from
     * @param checkSwitches fails, and says why, if the server is set not to save some of the channel's revocations
     */
    record Channel(
            String name, Function<Function<String, Instant>, Reader> opener, Supplier<Future<Void>> checkSwitches) {
        /** A channel that has no switches to check. */
        public Channel(String name, Function<Function<String, Instant>, Reader> opener) {
            this(name, opener, Future::succeededFuture);
        }
    }

    /** Reads a channel until something fails. The reader is then closed, and a new one is opened at the stored place. */
    interface Reader {
        /** The events after those of the last batch, oldest first. A call after the end begins a new pass. */
        Future<Batch> next();

        /** For each list, the time to read on from. All events before that time are {@linkplain SourceEvent#done done}. */
        Map<String, Instant> place();

        void close();
    }

    /** @param atEnd whether the server had no more */
    record Batch(List<SourceEvent> events, boolean atEnd) {}

    /**
     * @param problems what makes the source miss events, each with its remedy
     * @param warnings what may be a mistake
     */
    record Findings(String summary, List<String> problems, List<String> warnings) {}
}
