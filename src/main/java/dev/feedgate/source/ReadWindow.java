package dev.feedgate.source;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Collections;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The part of a server's list that is still read, for a list that is ordered by time and has no cursor.
 *
 * <p>An event can show up behind a newer one, so each pass starts {@link #OVERLAP} before the newest event, and known
 * events are dropped. Only events move the window, so nothing is lost when the server's clock is behind. An event moves
 * the window no further than this pod's time at the start of the pass, so nothing is lost to an event from the future
 * or to a long pass either.
 */
public final class ReadWindow {
    static final Duration OVERLAP = Duration.ofSeconds(15);

    /** When nothing newer has come for this long, no late event is expected, and passes stop fetching the overlap. */
    static final Duration SETTLED_AFTER = Duration.ofMinutes(1);

    /** An event that is forgotten too soon costs only a query, which finds that it has been published. */
    private static final int MAX_KNOWN = 50_000;

    private final InstantSource clock;
    private final Map<String, Instant> known = new LinkedHashMap<>();
    private final Map<String, Instant> notDone = new HashMap<>();
    private Instant from;
    private Instant newest = Instant.EPOCH;
    private Instant newestSeenAt = Instant.EPOCH;
    private Instant passBegan = Instant.EPOCH;

    public ReadWindow(Instant from, InstantSource clock) {
        this.from = from;
        this.clock = clock;
    }

    /** Returns the time of the oldest event that the pass has to get. */
    public Instant beginPass() {
        from = nextFrom();
        known.values().removeIf(from::isAfter);
        passBegan = clock.instant();
        return from;
    }

    public void endPass() {
        if (passBegan.isAfter(newestSeenAt.plus(SETTLED_AFTER))) {
            from = Collections.max(List.of(from, newest.plusMillis(1)));
        }
    }

    /** Whether the event is new. The place then stays before the event until the event is {@link #done}. */
    public boolean admit(String key, Instant time) {
        if (time.isBefore(from)) {
            return false;
        }
        Instant reached = time.isAfter(passBegan) ? passBegan : time;
        if (reached.isAfter(newest)) {
            newest = reached;
            newestSeenAt = clock.instant();
        }
        return remember(key, time) && notDone.putIfAbsent(key, time) == null;
    }

    /** Whether an event whose time cannot be read is new. */
    public boolean admitUndated(String key) {
        return remember(key, Instant.MAX);
    }

    public void done(String key) {
        notDone.remove(key);
    }

    public Instant place() {
        return notDone.values().stream().reduce(nextFrom(), (one, other) -> one.isBefore(other) ? one : other);
    }

    private Instant nextFrom() {
        Instant overlapped = newest.minus(OVERLAP);
        return overlapped.isAfter(from) ? overlapped : from;
    }

    private boolean remember(String key, Instant time) {
        if (known.putIfAbsent(key, time) != null) {
            return false;
        }
        if (known.size() > MAX_KNOWN) {
            Iterator<Instant> eldest = known.values().iterator();
            eldest.next();
            eldest.remove();
        }
        return true;
    }
}
