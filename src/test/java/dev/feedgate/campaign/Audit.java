package dev.feedgate.campaign;

import dev.feedgate.campaign.Findings.Kind;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.Set;
import java.util.stream.IntStream;

/** Compares the stored log with what was acknowledged, and what each reader saw with the stored log. */
final class Audit {
    private final StoredLog log;
    private final Entries entries;
    private final Findings findings;
    private final BitSet stored = new BitSet();

    Audit(StoredLog log, Entries entries, Findings findings) {
        this.log = log;
        this.entries = entries;
        this.findings = findings;
        IntStream.of(log.order()).forEach(number -> stored.set(bit(number)));
    }

    /** Publishers retry until they are answered, so nothing is stored that was not acknowledged. */
    void checkPublished() {
        BitSet acknowledged = entries.acknowledged();
        BitSet met = new BitSet();
        for (int number : log.order()) {
            if (met.get(bit(number))) {
                findings.add(Kind.DOUBLED_ENTRY, "entry " + number + " is stored twice");
            } else if (number >= 0 && !acknowledged.get(number)) {
                findings.add(Kind.UNKNOWN_ENTRY, "entry " + number + " is stored, and was never acknowledged");
            }
            met.set(bit(number));
        }
        acknowledged.stream()
                .filter(number -> !stored.get(bit(number)))
                .forEach(number ->
                        findings.add(Kind.LOST_ENTRY, "entry " + number + " was acknowledged, and is not stored"));
    }

    void checkSource(Set<String> loggedOut) {
        Set<String> missing = new HashSet<>(loggedOut);
        for (String session : log.sessions()) {
            if (!missing.remove(session)) {
                findings.add(
                        loggedOut.contains(session) ? Kind.DOUBLED_ENTRY : Kind.UNKNOWN_ENTRY,
                        "one entry too many for the session " + session);
            }
        }
        missing.forEach(session -> findings.add(Kind.LOST_ENTRY, "no entry for the logout of " + session));
    }

    /** @param complete false for a reader that stopped early, and so need only have seen the start */
    void checkReader(String name, View view, int[] seen, boolean complete) {
        BitSet met = new BitSet();
        IntStream.Builder rightful = IntStream.builder();
        for (int number : seen) {
            Entries.Audience audience = entries.audience(number);
            if (!view.mayShow(audience)) {
                findings.add(Kind.OTHER_TENANTS_ENTRY, name + " saw entry " + number + ", " + audience);
            } else if (!view.shows(audience) || !stored.get(bit(number))) {
                findings.add(Kind.UNKNOWN_ENTRY, name + " saw entry " + number + ", which its feed lacks");
            } else if (met.get(bit(number))) {
                findings.add(Kind.DOUBLED_ENTRY, name + " saw entry " + number + " twice");
            } else {
                met.set(bit(number));
                rightful.add(number);
            }
        }
        int[] feed = IntStream.of(log.order())
                .filter(number -> view.shows(entries.audience(number)))
                .toArray();
        int reached = feed.length;
        while (!complete && reached > 0 && !met.get(bit(feed[reached - 1]))) {
            reached--;
        }
        IntStream.of(feed)
                .limit(reached)
                .filter(number -> !met.get(bit(number)))
                .forEach(number -> findings.add(Kind.LOST_ENTRY, name + " missed entry " + number));

        int[] actual = rightful.build().toArray();
        int[] expected =
                IntStream.of(feed).filter(number -> met.get(bit(number))).toArray();
        int at = Arrays.mismatch(actual, expected);
        if (at >= 0 && at < actual.length) {
            findings.add(Kind.WRONG_ORDER, name + " saw entry " + actual[at] + " before entry " + expected[at]);
        }
    }

    /** Numbers can be negative. */
    private static int bit(int number) {
        return number < 0 ? -2 * number - 1 : 2 * number;
    }
}
