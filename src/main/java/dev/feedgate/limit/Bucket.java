package dev.feedgate.limit;

import dev.feedgate.feed.Limit;
import dev.feedgate.feed.Work;
import dev.feedgate.store.Spending;
import org.jspecify.annotations.Nullable;

/**
 * This pod's copy of a bucket that all pods draw from. The level goes below zero when the pods together took more than
 * there was, and that debt is paid off before anything more is allowed. Times are in seconds.
 */
final class Bucket {
    /**
     * Spending is reported once it is worth this much of the refill time, and forgotten if it stays below that for
     * {@link #FORGET_AFTER}. So clients far below their limit cost the database nothing, for an error of 1% a pod.
     */
    private static final double WORTH_REPORTING = 0.025;

    private static final double FORGET_AFTER = 2.5;
    private static final double ROUNDING = 1e-6;

    private double secondsToFull;
    private double updated;
    private double unreported;
    private double unreportedSince;

    Bucket(double now) {
        updated = now;
    }

    synchronized Verdict charge(Limit limit, int cost, double now) {
        refill(now);
        double rate = limit.perSecond();
        double level = limit.burst() - secondsToFull * rate;
        boolean allowed = level + ROUNDING >= cost;
        if (allowed) {
            level -= cost;
            secondsToFull += cost / rate;
            unreportedSince = unreported == 0 ? now : unreportedSince;
            unreported += cost / rate;
        }
        return new Verdict(
                allowed,
                limit.burst(),
                (long) Math.max(0, level + ROUNDING),
                (long) Math.ceil(secondsToFull - ROUNDING / rate),
                Math.max(1, (long) Math.ceil((cost - level) / rate)));
    }

    /** Hands over what the other pods should hear about, if anything. */
    synchronized @Nullable Spending report(Work work, String who, double now) {
        Spending spending = unreported < WORTH_REPORTING
                ? null
                : new Spending(work.key() + " " + who, unreported, now - unreportedSince);
        if (spending != null || now - unreportedSince > FORGET_AFTER) {
            unreported = 0;
        }
        return spending;
    }

    /** Takes in the common account, by which the bucket is full at this time, not counting what is unreported. */
    synchronized void settle(double fullAt, double now) {
        refill(now);
        secondsToFull = Math.max(secondsToFull, fullAt + unreported - now);
    }

    /** A bucket that has been full for a while and has nothing to report is the same as none. */
    synchronized boolean isIdle(double now) {
        return unreported == 0 && updated + secondsToFull + FORGET_AFTER < now;
    }

    private void refill(double now) {
        if (now > updated) {
            secondsToFull = Math.max(0, secondsToFull - (now - updated));
            updated = now;
        }
    }
}
