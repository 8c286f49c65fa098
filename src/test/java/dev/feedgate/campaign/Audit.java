package dev.feedgate.campaign;

import dev.feedgate.campaign.Findings.Kind;
import dev.feedgate.campaign.Reading.Start;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Compares the stored log with what was acknowledged, and what each reader saw with the stored log.
 *
 * <p>Retention excuses only two things. A reader may miss the entries that were removed before it read from {@code
 * marker=last}, which it does only at its beginning and after a 404. And an entry whose publisher was still repeating it
 * when it expired may be stored again.
 */
final class Audit {
    private static final int NOT_STORED = -1;

    private final StoredLog log;
    private final Entries entries;
    private final Findings findings;

    /** Each entry's index in the log, by its {@link #slot}. */
    private final int[] places;

    /** The slots of entries that were rightly stored again. They have no single place, so readers are not held to them. */
    private final BitSet storedAgain = new BitSet();

    Audit(StoredLog log, Entries entries, Findings findings) {
        this.log = log;
        this.entries = entries;
        this.findings = findings;
        places = new int[IntStream.of(log.order()).map(Audit::slot).max().orElse(0) + 1];
        Arrays.fill(places, NOT_STORED);
        for (int place = 0; place < log.order().length; place++) {
            int number = log.order()[place];
            int earlier = placeOf(number);
            if (earlier != NOT_STORED
                    && entries.wasSlow(number)
                    && log.removedAt()[earlier] <= log.publishedAt()[place]) {
                storedAgain.set(slot(number));
            }
            places[slot(number)] = place;
        }
    }

    /** Publishers retry until they are answered, so nothing is stored that was not acknowledged. */
    void checkPublished() {
        BitSet acknowledged = entries.acknowledged();
        for (int place = 0; place < log.order().length; place++) {
            int number = log.order()[place];
            if (placeOf(number) != place && !storedAgain.get(slot(number))) {
                findings.add(Kind.DOUBLED_ENTRY, "entry " + number + " is stored twice");
            } else if (number >= 0 && !acknowledged.get(number)) {
                findings.add(Kind.UNKNOWN_ENTRY, "entry " + number + " is stored, and was never acknowledged");
            }
            long age = log.removedAt()[place] - log.publishedAt()[place];
            if (age < Retentions.SHORTEST_MILLIS) {
                findings.add(Kind.LOST_ENTRY, "entry " + number + " was removed after only " + age + " ms");
            }
        }
        acknowledged.stream()
                .filter(number -> placeOf(number) == NOT_STORED)
                .forEach(number ->
                        findings.add(Kind.LOST_ENTRY, "entry " + number + " was acknowledged, and is not stored"));
    }

    /** Each session or user that was logged out has exactly one entry, even if the entry expired and was sent again. */
    void checkSources(Set<String> loggedOut) {
        Set<String> missing = new HashSet<>(loggedOut);
        for (String resource : log.resources()) {
            if (!missing.remove(resource)) {
                findings.add(
                        loggedOut.contains(resource) ? Kind.DOUBLED_ENTRY : Kind.UNKNOWN_ENTRY,
                        "one entry too many for the logout of " + resource);
            }
        }
        missing.forEach(resource -> findings.add(Kind.LOST_ENTRY, "no entry for the logout of " + resource));
    }

    void checkReader(String name, View view, Reading reading) {
        BitSet accountedFor = checkSeen(name, view, reading.seen());
        int end = reading.complete() ? log.order().length : accountedFor.length();
        for (Start start : reading.starts()) {
            int marker = start.index() == 0 ? NOT_STORED : placeOf(reading.seen()[start.index() - 1]);
            if (marker != NOT_STORED && !isOvertaken(view, marker, start.refusedAt())) {
                findings.add(
                        Kind.FALSE_404,
                        name + " got 404 for entry " + log.order()[marker] + ", but its feed had lost nothing newer");
            }
            int resumed = start.index() < reading.seen().length ? placeOf(reading.seen()[start.index()]) : end;
            IntStream.range(marker + 1, resumed)
                    .filter(place -> log.removedAt()[place] <= start.resumedAt())
                    .forEach(accountedFor::set);
        }
        IntStream.range(0, end)
                .filter(place -> !accountedFor.get(place))
                .map(place -> log.order()[place])
                .filter(number -> view.shows(entries.audience(number)) && !storedAgain.get(slot(number)))
                .forEach(number -> findings.add(Kind.LOST_ENTRY, name + " missed entry " + number));
    }

    /** Checks that each entry belongs to the view, came once and came in order. Returns the places of those that belong. */
    private BitSet checkSeen(String name, View view, int[] seen) {
        BitSet met = new BitSet();
        int previous = NOT_STORED;
        for (int number : seen) {
            Entries.Audience audience = entries.audience(number);
            int place = placeOf(number);
            if (!view.mayShow(audience)) {
                findings.add(Kind.OTHER_TENANTS_ENTRY, name + " saw entry " + number + ", " + audience);
            } else if (!view.shows(audience) || place == NOT_STORED) {
                findings.add(Kind.UNKNOWN_ENTRY, name + " saw entry " + number + ", which its feed lacks");
            } else if (met.get(place)) {
                findings.add(Kind.DOUBLED_ENTRY, name + " saw entry " + number + " twice");
            } else if (!storedAgain.get(slot(number))) {
                if (place < previous) {
                    findings.add(
                            Kind.WRONG_ORDER, name + " saw entry " + log.order()[previous] + " before entry " + number);
                }
                met.set(place);
                previous = place;
            }
        }
        return met;
    }

    /** Whether the feed had lost an entry after the marker by this time. The entry need not match the view's search. */
    private boolean isOvertaken(View view, int marker, long time) {
        return storedAgain.get(slot(log.order()[marker]))
                || IntStream.range(marker + 1, log.order().length)
                        .takeWhile(place -> log.removedAt()[place] <= time)
                        .anyMatch(place -> view.mayShow(entries.audience(log.order()[place])));
    }

    private int placeOf(int number) {
        return slot(number) < places.length ? places[slot(number)] : NOT_STORED;
    }

    /** Maps a number, which can be negative, to an index. */
    private static int slot(int number) {
        return number < 0 ? -2 * number - 1 : 2 * number;
    }
}
