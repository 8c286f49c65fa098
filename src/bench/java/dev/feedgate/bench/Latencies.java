package dev.feedgate.bench;

import org.HdrHistogram.Histogram;
import org.HdrHistogram.Recorder;

/** Times that any thread records, read off one interval after another. */
final class Latencies {
    /** In milliseconds. */
    record Interval(double median, double p99) {}

    private final Recorder micros = new Recorder(3);

    void recordSince(long nanoTime) {
        record(System.nanoTime() - nanoTime);
    }

    void record(long nanos) {
        micros.recordValue(nanos / 1000);
    }

    void discard() {
        micros.reset();
    }

    Interval take() {
        Histogram interval = micros.getIntervalHistogram();
        Check.that(interval.getTotalCount() > 0, "nothing was answered for a whole interval");
        return new Interval(interval.getValueAtPercentile(50) / 1e3, interval.getValueAtPercentile(99) / 1e3);
    }
}
