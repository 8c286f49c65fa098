package dev.feedgate.store;

import dev.feedgate.format.PreparedEntry;
import io.vertx.core.Promise;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

/**
 * The publishes that wait for a commit. Any thread adds to it. The one writer is woken only if it is idle, and then
 * takes groups until it gets an empty one.
 */
final class WriteQueue {
    private static final int GROUP_BYTES = 2 << 20;

    /** @param alone whether it has been in a group that failed because of some entry's values */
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

    /** False if it is full. An empty queue takes a batch of any size. */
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

    /** Puts a group back at the front, where each of its publishes will make a group of its own. */
    synchronized void retryAlone(List<Pending> group) {
        for (int i = group.size() - 1; i >= 0; i--) {
            Pending pending = group.get(i);
            waiting.addFirst(new Pending(pending.entries(), pending.receipt(), true));
            entries += pending.entries().size();
        }
    }

    /** Whether nothing is queued, and the writer has finished with all that it took. */
    synchronized boolean isIdle() {
        return idle;
    }

    synchronized int entries() {
        return entries;
    }
}
