package dev.feedgate.campaign;

import java.time.LocalTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/** Broken promises: all are counted, and the first few of each kind are kept. Any thread may add one. */
final class Findings {
    private static final int KEPT = 5;

    enum Kind {
        LOST_ENTRY,
        DOUBLED_ENTRY,
        UNKNOWN_ENTRY,
        WRONG_ORDER,
        OTHER_TENANTS_ENTRY,
        FALSE_404,
        ENDED_TOKEN_PASSED,
        TOO_OLD_TOKEN_PASSED,
        GOOD_TOKEN_REFUSED,
        WRONG_ANSWER,
        POD_FAILED,
        NO_PROGRESS,
        TOO_LITTLE_DONE,
        CAMPAIGN_FAILED
    }

    private final Map<Kind, Integer> counts = new EnumMap<>(Kind.class);
    private final List<String> examples = new ArrayList<>();

    synchronized void add(Kind kind, String what) {
        if (counts.merge(kind, 1, Integer::sum) <= KEPT) {
            examples.add(LocalTime.now(ZoneOffset.UTC).truncatedTo(ChronoUnit.MILLIS) + " " + kind + ": " + what);
        }
    }

    synchronized boolean isEmpty() {
        return counts.isEmpty();
    }

    synchronized Map<Kind, Integer> counts() {
        return new EnumMap<>(counts);
    }

    @Override
    public synchronized String toString() {
        return isEmpty() ? "none" : counts + "\n  " + String.join("\n  ", examples);
    }
}
