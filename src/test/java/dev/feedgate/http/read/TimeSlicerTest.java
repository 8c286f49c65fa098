package dev.feedgate.http.read;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The slicer, on a clock that only the steps move. */
class TimeSlicerTest {
    private static final int STEPS_IN_A_SLICE = 100;

    private final Deque<Runnable> pauses = new ArrayDeque<>();
    private final List<RuntimeException> failures = new ArrayList<>();
    private final List<Object> done = new ArrayList<>();
    private long now;
    private final TimeSlicer slicer = new TimeSlicer(() -> now, pauses::add, failures::add);

    @Test
    void shortWorkRunsAtOnceAndNeedsNoTimer() {
        for (int job = 1; job <= 10; job++) {
            slicer.forEach(numbers(STEPS_IN_A_SLICE / 2), this::step);

            assertThat(done).hasSize(job * STEPS_IN_A_SLICE / 2);
            now += TimeSlicer.PAUSE_NANOS;
        }
        assertThat(pauses).isEmpty();
    }

    @Test
    void longWorkPausesAfterEachSliceAndKeepsItsOrder() {
        slicer.forEach(numbers(250), this::step);

        assertThat(done).hasSize(STEPS_IN_A_SLICE);
        endPause();
        assertThat(done).hasSize(2 * STEPS_IN_A_SLICE);
        endPause();
        assertThat(done).isEqualTo(numbers(250));
        assertThat(pauses).isEmpty();
    }

    @Test
    void shortJobsThatFollowEachOtherCloselyShareASlice() {
        numbers(150).forEach(number -> slicer.forEach(List.of(number), this::step));

        assertThat(done).hasSize(STEPS_IN_A_SLICE);
        assertThat(pauses).hasSize(1);
        endPause();
        assertThat(done).isEqualTo(numbers(150));
    }

    @Test
    void aShortJobDoesNotWaitForALongOne() {
        slicer.forEach(numbers(10_000), this::step);
        slicer.forEach(List.of("short"), this::step);
        endPause();

        assertThat(done).contains("short").hasSizeLessThan(3 * STEPS_IN_A_SLICE);
    }

    @Test
    void aJobThatAStepAddsRunsAfterThatStep() {
        slicer.forEach(List.of("outer"), item -> {
            slicer.forEach(List.of("inner"), this::step);
            step(item);
        });

        assertThat(done).containsExactly("outer", "inner");
    }

    @Test
    void aStepThatThrowsIsReportedAndStopsNothingElse() {
        slicer.forEach(List.of(1, 0, 2, 0), number -> step(2 / number));

        assertThat(done).containsExactly(2, 1);
        assertThat(failures).hasSize(2);
    }

    private void step(Object item) {
        now += TimeSlicer.SLICE_NANOS / STEPS_IN_A_SLICE;
        done.add(item);
    }

    private void endPause() {
        now += TimeSlicer.PAUSE_NANOS;
        pauses.remove().run();
    }

    private static List<Integer> numbers(int count) {
        return IntStream.range(0, count).boxed().toList();
    }
}
