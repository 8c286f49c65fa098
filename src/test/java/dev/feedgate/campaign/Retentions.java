package dev.feedgate.campaign;

import java.time.Duration;
import java.util.Collections;
import java.util.List;

/**
 * The values of {@code feed.retention} that the pods take in turn. A pod's retention is also its {@code maxTokenAge}, so
 * a pod with a long retention takes tokens whose revocations a pod with a short retention has already removed.
 */
final class Retentions {
    private static final List<Duration> ALL =
            List.of(Duration.ofSeconds(10), Duration.ofSeconds(40), Duration.ofSeconds(15));

    /** No younger entry may be removed, and no younger token may be refused as too old. */
    static final long SHORTEST_MILLIS = Collections.min(ALL).toMillis();

    /** No older token may pass. */
    static final long LONGEST_MILLIS = Collections.max(ALL).toMillis();

    private Retentions() {}

    /** The setting's value. Any two turns that follow each other differ. */
    static String inTurn(int turn) {
        return ALL.get(turn % ALL.size()).toSeconds() + "s";
    }

    /** Whether an entry or a token from this time, in epoch milliseconds, may be past some pod's retention. */
    static boolean mayHavePassed(long since) {
        return System.currentTimeMillis() - since >= SHORTEST_MILLIS;
    }
}
