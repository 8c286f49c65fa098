package dev.feedgate.source;

import io.vertx.core.Future;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/** One identity server. Whatever goes wrong in talking to it is a {@link dev.feedgate.remote.RemoteFailure}. */
public interface Source {
    /** Each is read, and fails, on its own. */
    List<Channel> channels();

    /** Empty if there is no such user. */
    Future<Optional<String>> userName(String userId);

    /** Tries the server without changing it. */
    Future<Findings> inspect();

    /**
     * One way in which the server reports events.
     *
     * @param opener is given, for the name of a list, the time to read it from
     */
    record Channel(String name, Function<Function<String, Instant>, Reader> opener) {}

    /** Reads a channel until it fails. It is then closed, and another is opened at the stored place. */
    interface Reader {
        /** The events after those of the last batch, oldest first. After the end, it looks for new ones. */
        Future<Batch> next();

        /** For each list, a time that no event lies before that is not yet {@linkplain SourceEvent#done done}. */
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
