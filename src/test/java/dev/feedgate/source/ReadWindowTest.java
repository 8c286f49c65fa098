package dev.feedgate.source;

import static dev.feedgate.source.ReadWindow.OVERLAP;
import static dev.feedgate.source.ReadWindow.SETTLED_AFTER;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import org.junit.jupiter.api.Test;

class ReadWindowTest {
    private static final Instant ORIGIN = Instant.parse("2030-01-01T00:00:00Z");

    private Instant now = ORIGIN.plusSeconds(3600);
    private final ReadWindow window = new ReadWindow(ORIGIN, () -> now);

    @Test
    void aPassOverlapsTheLastAndAdmitsOnlyWhatIsNew() {
        Instant newest = now.minusSeconds(1);
        pass("a", newest);

        assertThat(window.beginPass()).isEqualTo(newest.minus(OVERLAP));
        assertThat(window.admit("a", newest)).isFalse();
        assertThat(window.admit("late", newest.minus(OVERLAP))).isTrue();
    }

    @Test
    void thePlaceStaysBeforeAnEventThatIsNotDone() {
        window.beginPass();
        window.admit("waiting", ORIGIN.plusSeconds(1));
        pass("a", now);
        assertThat(window.place()).isEqualTo(ORIGIN.plusSeconds(1));

        window.done("waiting");
        assertThat(window.place()).isEqualTo(now.minus(OVERLAP));
    }

    @Test
    void neitherAClockThatIsAheadNorALongPassMovesItPastThePassesStart() {
        Instant began = now;
        window.beginPass();
        now = now.plusSeconds(600);
        window.admit("a", now.plusSeconds(9000));
        window.done("a");
        window.endPass();

        assertThat(window.beginPass()).isEqualTo(began.minus(OVERLAP));
    }

    @Test
    void aQuietListIsReadFromJustAfterItsNewestEventAndNeverFromThisPodsTime() {
        Instant newest = now.minusSeconds(600);
        pass("a", newest);
        now = now.plus(SETTLED_AFTER);
        pass("a", newest);
        assertThat(window.place()).isEqualTo(newest.minus(OVERLAP));

        now = now.plusSeconds(86_400);
        pass("a", newest);
        assertThat(window.place()).isEqualTo(newest.plusMillis(1));
    }

    private void pass(String key, Instant time) {
        window.beginPass();
        window.admit(key, time);
        window.done(key);
        window.endPass();
    }
}
