package dev.feedgate.http.read;

import io.vertx.core.Vertx;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.Iterator;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.LongSupplier;

/**
 * Runs long jobs on one event loop without stalling the loop's other requests.
 *
 * <p>A job is a series of short steps. The slicer runs steps for about a millisecond and then pauses, so that the loop
 * serves its sockets. Within a slice the jobs take turns, so a short job never waits for the end of a long job. Work
 * that fits in the current slice runs at once, inside {@link #add}, and needs no timer.
 *
 * <p>Only the event loop that owns the slicer may call it.
 */
final class TimeSlicer {
    static final long SLICE_NANOS = TimeUnit.MILLISECONDS.toNanos(1);

    /** The pause also lends the core to other threads, such as the store's, when every core is writing to readers. */
    static final long PAUSE_NANOS = TimeUnit.MICROSECONDS.toNanos(200);

    private static final long TURN_NANOS = SLICE_NANOS / 10;

    /** Work that can be interrupted between its steps. */
    interface Job {
        /** Runs the next step, and returns whether the job has more. */
        boolean step();
    }

    private final LongSupplier nanoTime;
    private final Consumer<Runnable> afterPause;
    private final Consumer<RuntimeException> onFailure;
    private final Deque<Job> jobs = new ArrayDeque<>();

    /** True while steps are running and during a pause. A job that is added then only has to join the queue. */
    private boolean busy;

    private long usedNanos;
    private long lastStepEnded;

    /** @param onFailure is told of a step that threw; the job goes on with its next step */
    TimeSlicer(LongSupplier nanoTime, Consumer<Runnable> afterPause, Consumer<RuntimeException> onFailure) {
        this.nanoTime = nanoTime;
        this.afterPause = afterPause;
        this.onFailure = onFailure;
        this.lastStepEnded = nanoTime.getAsLong();
    }

    /** Pauses with a timer, because Netty runs a task from {@code runOnContext} before it looks at its sockets again. */
    static TimeSlicer on(Vertx vertx, Consumer<RuntimeException> onFailure) {
        return new TimeSlicer(
                System::nanoTime,
                resume -> vertx.timer(PAUSE_NANOS, TimeUnit.NANOSECONDS).onSuccess(elapsed -> resume.run()),
                onFailure);
    }

    void add(Job job) {
        jobs.add(job);
        if (!busy) {
            run();
        }
    }

    /** Adds a job with one step for each item. The collection must not change afterwards. */
    <T> void forEach(Collection<T> items, Consumer<T> action) {
        Iterator<T> rest = items.iterator();
        add(() -> {
            if (rest.hasNext()) {
                action.accept(rest.next());
            }
            return rest.hasNext();
        });
    }

    private void run() {
        busy = true;
        long now = nanoTime.getAsLong();
        // Short jobs that follow each other closely stall the loop as one long job would, so they share a slice.
        if (now - lastStepEnded >= PAUSE_NANOS) {
            usedNanos = 0;
        }
        while (!jobs.isEmpty() && usedNanos < SLICE_NANOS) {
            long turnEnded = takeTurn(jobs.remove(), now);
            usedNanos += turnEnded - now;
            now = turnEnded;
        }
        lastStepEnded = now;
        busy = !jobs.isEmpty();
        if (busy) {
            usedNanos = 0;
            afterPause.accept(this::run);
        }
    }

    /** Runs steps of one job, queues the job again if it has more, and returns the time at which the turn ended. */
    private long takeTurn(Job job, long began) {
        boolean more;
        long now;
        do {
            more = step(job);
            now = nanoTime.getAsLong();
        } while (more && now - began < TURN_NANOS);
        if (more) {
            jobs.add(job);
        }
        return now;
    }

    private boolean step(Job job) {
        try {
            return job.step();
        } catch (RuntimeException failure) {
            onFailure.accept(failure);
            return true;
        }
    }
}
