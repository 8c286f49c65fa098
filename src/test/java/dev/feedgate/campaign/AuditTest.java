package dev.feedgate.campaign;

import static org.assertj.core.api.Assertions.assertThat;

import dev.feedgate.campaign.Findings.Kind;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The audit finds each kind of fault, and names it rightly. */
class AuditTest {
    private static final View WHOLE = new View(null, View.Search.NONE);

    private final Entries entries = new Entries(1);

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
        assertThat(found(audit -> audit.checkSource(Set.of("a", "b", "c"))))
                .isEqualTo(Map.of(Kind.DOUBLED_ENTRY, 1, Kind.LOST_ENTRY, 2));
    }

    private Map<Kind, Integer> ofReader(View view, boolean complete, int... seen) {
        return found(audit -> audit.checkReader("reader", view, seen, complete));
    }

    private Map<Kind, Integer> found(Consumer<Audit> check) {
        Findings findings = new Findings();
        check.accept(new Audit(new StoredLog(new int[] {2, 1, -1, 3}, List.of("a", "a")), entries, findings));
        return findings.counts();
    }
}
