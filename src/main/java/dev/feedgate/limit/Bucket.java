package dev.feedgate.limit;

import dev.feedgate.feed.Limit;
import dev.feedgate.store.Spending;
import org.jspecify.annotations.Nullable;

/**
 * This pod's copy of a token bucket that all pods draw from.
 *
 * <p>A charge is decided from the copy alone, so it never waits for the database. The pod reports its spending through
 * the {@link Settlement}, and learns in return how empty the shared account is. That news can only lower the copy's
 * level. So a pod never allows more than the limit by itself, even when the database is lost.
 *
 * <p>Between two settlements the pods together can take more than the bucket held. The level then goes below zero, and
 * nothing more is allowed until that debt has been refilled, so the average rate still holds.
 *
 * <p>Amounts are kept as the number of seconds that the bucket needs to refill them.
 */
final class Bucket {
    /**
     * Spending is reported once it reaches this many seconds, and is forgotten if it stays lower for
     * {@link #FORGET_AFTER} seconds. Clients far below their limit then cost the database nothing, at the price of an
     * error of 1% for each pod.
     */
    private static final double WORTH_REPORTING = 0.025;

    private static final double FORGET_AFTER = 2.5;

    /**
     * Unreported spending of this many seconds, in at least {@link #RUSH_CHARGES} charges, brings the next settlement
     * forward.
     */
    private static final double RUSH = 0.5;

    private static final int RUSH_CHARGES = 4;
    private static final double ROUNDING = 1e-6;

    private final String account;
    private final Limit limit;
    private final @Nullable Settlement settlement;
    private double secondsToFull;
    private double updated;
    private double unreported;
    private int unreportedCharges;
    private double unreportedSince;

    /** Whether this bucket is queued for the next settlement, which will call {@link #report}. */
    private boolean included;

    /** The time of the newest settlement whose debts this bucket has applied. */
    private double settled = -1;

    /** @param settlement null if the bucket is not shared with other pods */
    Bucket(String account, Limit limit, @Nullable Settlement settlement, double now) {
        this.account = account;
        this.limit = limit;
        this.settlement = settlement;
        this.updated = now;
    }

    Limit limit() {
        return limit;
    }

    synchronized Verdict charge(int cost, double now) {
        refill(now);
        if (settlement != null) {
            takeIn(settlement.debts());
        }
        double rate = limit.perSecond();
        boolean allowed = level() + ROUNDING >= cost;
        if (allowed) {
            secondsToFull += cost / rate;
            if (settlement != null) {
                note(cost / rate, settlement);
            }
        }
        return verdict(allowed ? 0 : Math.max(1, (long) Math.ceil((cost - level() - ROUNDING) / rate)));
    }

    /** Undoes a charge. If the charge has already been reported, the refund is subtracted from the next report. */
    synchronized Verdict refund(int cost, double now) {
        refill(now);
        double seconds = cost / limit.perSecond();
        secondsToFull = Math.max(0, secondsToFull - seconds);
        unreported -= seconds;
        return verdict(0);
    }

    /** Returns the spending since the last report, and starts counting again. */
    synchronized Spending report(double now) {
        Spending spending = new Spending(account, unreported, now - unreportedSince);
        unreported = 0;
        included = false;
        return spending;
    }

    /** Whether the bucket can be dropped, because it has been full for a while and has nothing to report. */
    synchronized boolean isIdle(double now) {
        return !included && updated + secondsToFull + FORGET_AFTER < now;
    }

    private double level() {
        return limit.burst() - secondsToFull * limit.perSecond();
    }

    private Verdict verdict(long retryAfter) {
        return new Verdict(
                retryAfter == 0,
                limit.burst(),
                (long) Math.max(0, level() + ROUNDING),
                (long) Math.ceil(secondsToFull - ROUNDING / limit.perSecond()),
                retryAfter);
    }

    private void refill(double now) {
        if (now > updated) {
            secondsToFull = Math.max(0, secondsToFull - (now - updated));
            updated = now;
        }
    }

    /**
     * Applies the shared account's debt, plus the spending that this pod has not yet reported to that account. The
     * level only ever falls here, so a lost or reset account gives no client extra tokens.
     */
    private void takeIn(Settlement.Debts debts) {
        if (debts.askedAt() > settled) {
            settled = debts.askedAt();
            Double debt = debts.seconds().get(account);
            if (debt != null) {
                secondsToFull = Math.max(secondsToFull, settled + debt + unreported - updated);
            }
        }
    }

    private void note(double spent, Settlement with) {
        if (!included && (unreported == 0 || updated - unreportedSince > FORGET_AFTER)) {
            unreported = 0;
            unreportedCharges = 0;
            unreportedSince = updated;
        }
        unreported += spent;
        unreportedCharges++;
        if (!included && unreported >= WORTH_REPORTING) {
            included = true;
            with.include(this);
        }
        if (unreported >= RUSH && unreportedCharges >= RUSH_CHARGES) {
            with.hurry();
        }
    }
}
