package dev.feedgate.store;

import dev.feedgate.format.PreparedEntry;
import io.vertx.core.Promise;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

/**
 * The publishes that are waiting for a commit. Any thread may add to the queue, and one writer takes from it. The
 * writer is woken only when it is idle, and must then keep taking groups until it gets an empty group.
 */
final class WriteQueue {
    private static final int GROUP_BYTES = 2 << 20;

    /**
     * @param alone whether this publish must be written by itself. That is set when a group failed because of some
     *     entry's values, so that only the publish at fault fails.
     */
    record Pending(List<PreparedEntry> entries, Promise<Receipt> receipt, boolean alone) {}

    private final int maxEntries;
    private final Runnable wakeWriter;
    private final Deque<Pending> waiting = new ArrayDeque<>();
    private int entries;
    private boolean idle = true;

    WriteQueue(int maxEntries, Runnable wakeWriter) {
        this.maxEntries = maxEntries;
        this.wakeWriter = wakeWriter;
    }

    /** Returns false if the queue is full. An empty queue accepts a batch of any size. */
    boolean offer(Pending pending) {
        boolean wake;
        synchronized (this) {
            if (!waiting.isEmpty() && entries + pending.entries().size() > maxEntries) {
                return false;
            }
            waiting.add(pending);
            entries += pending.entries().size();
            wake = idle;
            idle = false;
        }
        if (wake) {
            wakeWriter.run();
        }
        return true;
    }

    synchronized List<Pending> takeGroup() {
        idle = waiting.isEmpty();
        List<Pending> group = new ArrayList<>();
        long bytes = 0;
        while (!waiting.isEmpty()
                && bytes < GROUP_BYTES
                && (group.isEmpty() || !group.get(0).alone())) {
            Pending pending = waiting.remove();
            group.add(pending);
            entries -= pending.entries().size();
            for (PreparedEntry entry : pending.entries()) {
                bytes += entry.bytes();
            }
        }
        return group;
    }

    synchronized List<Pending> takeAll() {
        List<Pending> all = List.copyOf(waiting);
        waiting.clear();
        entries = 0;
        return all;
    }

    /** Puts a failed group back at the front of the queue, so that each of its publishes is retried by itself. */
    synchronized void retryAlone(List<Pending> group) {
        for (int i = group.size() - 1; i >= 0; i--) {
            Pending pending = group.get(i);
            waiting.addFirst(new Pending(pending.entries(), pending.receipt(), true));
            entries += pending.entries().size();
        }
    }

    /** Whether nothing is queued and the writer has finished its last group. */
    synchronized boolean isIdle() {
        return idle;
    }

    synchronized int entries() {
        return entries;
    }
}
