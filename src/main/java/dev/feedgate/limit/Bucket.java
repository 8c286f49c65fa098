package dev.feedgate.limit;

import dev.feedgate.feed.Limit;
import dev.feedgate.store.Spending;
import org.jspecify.annotations.Nullable;

/**
 * This pod's copy of a bucket that all pods draw from. The level goes below zero when the pods together took more than
 * there was, and that debt is paid off before anything more is allowed. Amounts are in seconds of refilling.
 */
final class Bucket {
    /**
     * Spending is reported once it is worth this much, and forgotten if it stays below that for {@link #FORGET_AFTER}.
     * So clients far below their limit cost the database nothing, for an error of 1% a pod.
     */
    private static final double WORTH_REPORTING = 0.025;

    private static final double FORGET_AFTER = 2.5;

    /** This much, taken in {@link #RUSH_CHARGES} or more since the last round, does not wait for the next regular one. */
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

    /** Whether the next round of the settlement will ask for a {@link #report}. */
    private boolean included;

    /** When the newest debts that this bucket has taken in were asked for. */
    private double settled = -1;

    /** @param settlement null for a bucket that is this pod's alone */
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

    /** Undoes a charge. If that has been reported meanwhile, the refund is set off against the next spending. */
    synchronized Verdict refund(int cost, double now) {
        refill(now);
        double seconds = cost / limit.perSecond();
        secondsToFull = Math.max(0, secondsToFull - seconds);
        unreported -= seconds;
        return verdict(0);
    }

    /** Hands over what the other pods should hear about. */
    synchronized Spending report(double now) {
        Spending spending = new Spending(account, unreported, now - unreportedSince);
        unreported = 0;
        included = false;
        return spending;
    }

    /** A bucket that has been full for a while and has nothing to report is the same as none. */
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

    /** The common account lacks what is unreported. It never adds tokens, so losing it lets nobody off. */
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
