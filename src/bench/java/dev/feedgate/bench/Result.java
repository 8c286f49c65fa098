package dev.feedgate.bench;

import org.jspecify.annotations.Nullable;

/**
 * One row of the report. With a baseline, the target is for the ratio of the medians; without, for the median itself.
 *
 * @param method Markdown that says how it was measured
 */
record Result(String work, Series gateway, @Nullable Series baseline, Target target, String method) {
    record Target(double bound, boolean isMinimum) {
        static Target atLeast(double bound) {
            return new Target(bound, true);
        }

        static Target atMost(double bound) {
            return new Target(bound, false);
        }

        @Override
        public String toString() {
            return (isMinimum ? "≥ " : "≤ ") + Series.figure(bound);
        }
    }

    double score() {
        return baseline == null ? gateway.median() : gateway.median() / baseline.median();
    }

    boolean isMet() {
        return target.isMinimum() ? score() >= target.bound() : score() <= target.bound();
    }
}
