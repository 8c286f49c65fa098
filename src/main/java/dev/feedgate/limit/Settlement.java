package dev.feedgate.limit;

import dev.feedgate.store.Spending;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;

/**
 * The rounds in which a pod trades with the ledger: which buckets have something to report, when the next round is
 * due, and what the last one found. One thread runs the rounds; any may use the rest. Times are in seconds.
 */
final class Settlement {
    private static final double EVERY = 0.1;

    /** Hurried rounds take at most this share of the time. */
    private static final double MAX_BUSY = 0.25;

    /** @param seconds for each account that is not full, how long from {@code askedAt} until it is */
    record Debts(Map<String, Double> seconds, double askedAt) {}

    /** Holds each bucket at most once, so that a round costs nothing for the buckets that have no news. */
    private final Queue<Bucket> toReport = new ConcurrentLinkedQueue<>();

    private volatile Debts debts = new Debts(Map.of(), 0);
    private volatile boolean hurried;
    private boolean underWay;
    private double began;
    private double took;

    void include(Bucket bucket) {
        toReport.add(bucket);
    }

    /** Someone is draining a bucket fast, and may be doing the same on every pod. */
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
        // The ledger takes an account once, and a bucket that was dropped in mid-charge can meet its successor here.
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
