package dev.feedgate.limit;

import dev.feedgate.store.Spending;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;

/**
 * The rounds in which a pod reports its spending to the database and fetches the debts of all pods. This class tracks
 * which buckets have something to report, when the next round is due, and what the last round returned.
 *
 * <p>One thread calls {@link #isDue}, {@link #begin} and {@link #end}. Any thread may call the other methods. Times are
 * in seconds.
 */
final class Settlement {
    private static final double EVERY = 0.1;

    /** Rounds that are brought forward keep the database busy for at most this share of the time. */
    private static final double MAX_BUSY = 0.25;

    /** @param seconds for each account that is not full, the time from {@code askedAt} until it is full */
    record Debts(Map<String, Double> seconds, double askedAt) {}

    /** The buckets that have spending to report, each at most once. A round never has to visit the other buckets. */
    private final Queue<Bucket> toReport = new ConcurrentLinkedQueue<>();

    private volatile Debts debts = new Debts(Map.of(), 0);
    private volatile boolean hurried;
    private boolean underWay;
    private double began;
    private double took;

    void include(Bucket bucket) {
        toReport.add(bucket);
    }

    /** Brings the next round forward, because a client is draining a bucket fast and may be doing so on every pod. */
    void hurry() {
        hurried = true;
    }

    Debts debts() {
        return debts;
    }

    boolean isDue(double now) {
        return !underWay && now - began >= (hurried ? Math.min(EVERY, took / MAX_BUSY) : EVERY);
    }

    List<Spending> begin(double now) {
        underWay = true;
        hurried = false;
        began = now;
        // The database accepts each account only once in a report. Two buckets can have the same account here, if the
        // first was dropped as idle while a thread was charging it.
        Map<String, Spending> spent = new HashMap<>();
        for (int left = toReport.size(); left > 0; left--) {
            Spending spending = toReport.remove().report(now);
            spent.put(spending.bucket(), spending);
        }
        return List.copyOf(spent.values());
    }

    void end(Map<String, Double> found, double now) {
        underWay = false;
        took = now - began;
        debts = new Debts(found, began);
    }
}
