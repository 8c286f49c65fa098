package dev.feedgate.cli;

import dev.feedgate.format.EntryText;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The entries that have been read and not yet sent. It is bounded: the reading thread waits for the sending one. */
final class EntryQueue {
    private static final int MAX_ENTRIES = 500;
    private static final int MAX_CHARACTERS = 1 << 20;

    /** How long a batch may wait to fill. */
    private static final long LINGER_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

    /** @param origin the file, line and number, as a message names them */
    record Item(EntryText entry, String origin) {}

    private final List<Item> items = new ArrayList<>();
    private int characters;
    private boolean ended;
    private @Nullable Failure failure;

    /** Adds an entry. Throws if the queue has ended, which stops the reading thread. */
    synchronized void add(Item item) {
        while (!ended && (isFull() || !(items.isEmpty() || items.get(0).entry.format() == item.entry.format()))) {
            pause(Long.MAX_VALUE);
        }
        if (ended) {
            throw new Failure(Exit.FAILED, "the sending has stopped");
        }
        items.add(item);
        characters += item.entry.text().length();
        if (items.size() == 1 || isFull()) {
            notifyAll();
        }
    }

    /** @param cause what {@link #take} throws once it has given all that came before */
    synchronized void end(@Nullable Failure cause) {
        ended = true;
        failure = cause;
        notifyAll();
    }

    /** Returns the next batch, whose entries all have one format. The list is empty after the last batch. */
    synchronized List<Item> take() {
        while (items.isEmpty() && !ended) {
            pause(Long.MAX_VALUE);
        }
        if (!isFull() && !ended) {
            pause(LINGER_NANOS);
        }
        if (items.isEmpty() && failure != null) {
            throw failure;
        }
        List<Item> batch = List.copyOf(items);
        items.clear();
        characters = 0;
        notifyAll();
        return batch;
    }

    private boolean isFull() {
        return items.size() >= MAX_ENTRIES || characters >= MAX_CHARACTERS;
    }

    private void pause(long nanos) {
        try {
            TimeUnit.NANOSECONDS.timedWait(this, nanos);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new Failure(Exit.FAILED, "interrupted");
        }
    }
}
