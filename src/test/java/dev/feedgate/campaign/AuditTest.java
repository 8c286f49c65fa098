package dev.feedgate.campaign;

import static org.assertj.core.api.Assertions.assertThat;

import dev.feedgate.campaign.Findings.Kind;
import dev.feedgate.campaign.Reading.Start;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The audit finds each kind of fault, and names it rightly. */
class AuditTest {
    private static final View WHOLE = new View(null, View.Search.NONE);

    private static final long KEPT = StoredLog.NOT_REMOVED;

    private final Entries entries = new Entries(1);
    private StoredLog log = log(new int[] {2, 1, -1, 3}, KEPT, KEPT, KEPT, KEPT);

    @Test
    void aReaderIsComparedWithTheStoredOrder() {
        assertThat(ofReader(WHOLE, true, 2, 1, -1, 3)).isEmpty();
        assertThat(ofReader(WHOLE, true, 2, -1, 3)).isEqualTo(Map.of(Kind.LOST_ENTRY, 1));
        assertThat(ofReader(WHOLE, true, 2, 1, -1)).isEqualTo(Map.of(Kind.LOST_ENTRY, 1));
        assertThat(ofReader(WHOLE, true, 2, 1, 1, -1, 3)).isEqualTo(Map.of(Kind.DOUBLED_ENTRY, 1));
        assertThat(ofReader(WHOLE, true, 1, 2, -1, 3)).isEqualTo(Map.of(Kind.WRONG_ORDER, 1));
        assertThat(ofReader(WHOLE, true, 2, 1, 4, -1, 3)).isEqualTo(Map.of(Kind.UNKNOWN_ENTRY, 1));
    }

    @Test
    void aReaderThatStoppedEarlyIsComparedAsFarAsItCame() {
        assertThat(ofReader(WHOLE, false, 2, 1)).isEmpty();
        assertThat(ofReader(WHOLE, false, 2, -1)).isEqualTo(Map.of(Kind.LOST_ENTRY, 1));
    }

    @Test
    void aTenantMaySeeNeitherAnothersEntryNorAPrivateOneOfItsOwn() {
        int own = IntStream.range(1, 100_000)
                .filter(number -> entries.audience(number).isPrivate()
                        && entries.audience(number).tenants().contains("t2"))
                .findFirst()
                .orElseThrow();
        assertThat(ofReader(new View("t2", View.Search.NONE), false, -1, own))
                .isEqualTo(Map.of(Kind.OTHER_TENANTS_ENTRY, 2));
    }

    @Test
    void whatIsStoredIsWhatWasAcknowledged() {
        entries.acknowledge(2, 4);
        assertThat(found(Audit::checkPublished)).isEqualTo(Map.of(Kind.LOST_ENTRY, 2, Kind.UNKNOWN_ENTRY, 1));
    }

    @Test
    void eachLogoutHasOneEntry() {
        assertThat(found(audit -> audit.checkSources(Set.of("a", "b", "c"))))
                .isEqualTo(Map.of(Kind.DOUBLED_ENTRY, 1, Kind.LOST_ENTRY, 2));
    }

    @Test
    void aReaderMayGet404OnlyOnceItsFeedHasLostAnEntryAfterTheMarker() {
        log = log(new int[] {1, 2, 3, 4}, 10_000, 20_000, 30_000, KEPT);
        assertThat(ofRestart(20_000, 20_000, 1, 3, 4)).isEmpty();
        assertThat(ofRestart(19_999, 20_000, 1, 3, 4)).isEqualTo(Map.of(Kind.FALSE_404, 1));
    }

    @Test
    void aReaderMayMissOnlyWhatWasRemovedBeforeItStartedAgain() {
        log = log(new int[] {1, 2, 3, 4}, 10_000, 20_000, 30_000, KEPT);
        assertThat(ofRestart(20_000, 30_000, 1, 4)).isEmpty();
        assertThat(ofRestart(20_000, 29_999, 1, 4)).isEqualTo(Map.of(Kind.LOST_ENTRY, 1));
        assertThat(ofReader(WHOLE, true, 1, 3, 4)).isEqualTo(Map.of(Kind.LOST_ENTRY, 1));
    }

    @Test
    void anEntryThatIsRemovedWithinTheShortestRetentionIsLost() {
        log = log(new int[] {1, 2}, 9999, 10_000);
        entries.acknowledge(1, 2);
        assertThat(found(Audit::checkPublished)).isEqualTo(Map.of(Kind.LOST_ENTRY, 1));
    }

    @Test
    void anExpiredEntryMayBeStoredAgainOnlyIfItsPublisherWasStillSendingIt() {
        log = new StoredLog(new int[] {1, 1}, new long[] {0, 11_000}, new long[] {10_000, KEPT}, List.of());
        entries.acknowledge(1, 1);
        assertThat(found(Audit::checkPublished)).isEqualTo(Map.of(Kind.DOUBLED_ENTRY, 1));
        entries.markSlow(1, 1);
        assertThat(found(Audit::checkPublished)).isEmpty();
    }

    /** A log whose entries were all published at the time 0. */
    private static StoredLog log(int[] order, long... removedAt) {
        return new StoredLog(order, new long[order.length], removedAt, List.of("a", "a"));
    }

    private Map<Kind, Integer> ofReader(View view, boolean complete, int... seen) {
        return found(audit -> audit.checkReader("reader", view, new Reading(seen, List.of(), complete)));
    }

    /** The findings for a reader that got a 404 after its first entry. */
    private Map<Kind, Integer> ofRestart(long refusedAt, long resumedAt, int... seen) {
        Reading reading = new Reading(seen, List.of(new Start(1, refusedAt, resumedAt)), true);
        return found(audit -> audit.checkReader("reader", WHOLE, reading));
    }

    private Map<Kind, Integer> found(Consumer<Audit> check) {
        Findings findings = new Findings();
        check.accept(new Audit(log, entries, findings));
        return findings.counts();
    }
}
