package dev.feedgate.bench;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;

/**
 * One row of the report. With a baseline, the target is for the ratio of the medians; without, for the median itself.
 *
 * @param beside the same work on the other jar
 * @param tolerance by what share the gateway may be worse than that
 * @param method Markdown that says how it was measured
 */
record Result(
        String work,
        Series gateway,
        @Nullable Series baseline,
        @Nullable Series beside,
        @Nullable Target target,
        double tolerance,
        String method) {
    static final double USUAL_TOLERANCE = 0.1;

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

    Result tolerating(double share) {
        return new Result(work, gateway, baseline, beside, target, share, method);
    }

    double score() {
        return baseline == null ? gateway.median() : gateway.median() / baseline.median();
    }

    boolean isMet() {
        return target == null || (target.isMinimum() ? score() >= target.bound() : score() <= target.bound());
    }

    double ratioToBeside() {
        return gateway.median() / requireNonNull(beside).median();
    }

    boolean isWorseThanBeside() {
        return beside != null && (gateway.isRate() ? ratioToBeside() < 1 - tolerance : ratioToBeside() > 1 + tolerance);
    }
}
