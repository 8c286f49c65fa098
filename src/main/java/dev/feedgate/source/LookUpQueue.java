package dev.feedgate.source;

import dev.feedgate.observe.OutageLog;
import dev.feedgate.remote.RemoteFailure;
import dev.feedgate.source.SourceEvent.LookUp;
import io.vertx.core.AsyncResult;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Runs the look-ups of events beside the reading, and tries a failed one again for up to a day.
 *
 * <p>Each kind of look-up has its own share of connections, so groups that hang delay nothing but other groups.
 * Look-ups of one subject never overlap. A look-up finds the subject's present state, so an older answer could
 * otherwise be stored after a newer one.
 */
final class LookUpQueue {
    private static final Duration GIVE_UP_AFTER = Duration.ofDays(1);

    /** An attempt that runs out of time doubles the time of the next, so even the slowest list is read in the end. */
    private static final Duration FIRST_PATIENCE = Duration.ofMinutes(2);

    /**
     * A failed attempt keeps its slot for this long, so that thousands of waiting events do not flood a failing server.
     */
    private static final long REST_MILLIS = 250;

    private final Vertx vertx;
    private final Map<String, Lane> lanes = new HashMap<>();
    private final Set<Job> unfinished = new LinkedHashSet<>();
    private final Set<Job> failing = new LinkedHashSet<>();
    private boolean closed;

    LookUpQueue(Vertx vertx) {
        this.vertx = vertx;
    }

    /**
     * Queues a look-up. The future completes with the outcome of the last attempt.
     *
     * @param attempt is given the time that it may wait for a long list
     */
    Future<Void> run(LookUp lookUp, Function<Duration, Future<Void>> attempt) {
        Job job = new Job(lookUp.subject(), attempt);
        Lane lane = lanes.computeIfAbsent(lookUp.kind(), kind -> new Lane());
        unfinished.add(job);
        lane.untried.add(job);
        lane.advance();
        return job.result.future();
    }

    int size() {
        return unfinished.size();
    }

    /** The {@link System#nanoTime} since which the oldest look-up has been waiting. */
    Optional<Long> waitingSince() {
        return unfinished.stream().findFirst().map(job -> job.since);
    }

    /** The latest error of a look-up that is still being retried. */
    Optional<String> failure() {
        return failing.stream().findFirst().map(job -> job.lastFailure);
    }

    /** Starts no more attempts. The futures of unfinished look-ups may never complete. */
    void close() {
        closed = true;
    }

    private static final class Job {
        final String subject;
        final Function<Duration, Future<Void>> attempt;
        final Promise<Void> result = Promise.promise();
        final long since = System.nanoTime();
        final BackOff backOff = new BackOff();
        Duration patience = FIRST_PATIENCE;

        @Nullable
        String lastFailure;

        Job(String subject, Function<Duration, Future<Void>> attempt) {
            this.subject = subject;
            this.attempt = attempt;
        }
    }

    /** The look-ups of one kind. Untried ones go first, since those that have failed are likely to fail again. */
    private final class Lane {
        final Set<Job> untried = new LinkedHashSet<>();
        private final Set<Job> dueAgain = new LinkedHashSet<>();
        private final Set<String> runningSubjects = new HashSet<>();

        void advance() {
            startFrom(untried);
            startFrom(dueAgain);
        }

        private void startFrom(Set<Job> jobs) {
            Iterator<Job> remaining = jobs.iterator();
            while (!closed && runningSubjects.size() < LookUp.AT_ONCE && remaining.hasNext()) {
                Job job = remaining.next();
                if (runningSubjects.add(job.subject)) {
                    remaining.remove();
                    // An attempt that ended at once would otherwise change the set while this loop walks it.
                    vertx.runOnContext(later -> attempt(job));
                }
            }
        }

        private void attempt(Job job) {
            long began = System.nanoTime();
            Future.succeededFuture(job.patience).compose(job.attempt).onComplete(outcome -> {
                if (closed) {
                    return;
                }
                if (outcome.cause() instanceof RemoteFailure && !hasLasted(job.since, GIVE_UP_AFTER)) {
                    postpone(job, outcome.cause(), began);
                } else {
                    finish(job, outcome);
                }
            });
        }

        private void postpone(Job job, Throwable cause, long began) {
            job.lastFailure = OutageLog.describe(cause);
            failing.add(job);
            if (hasLasted(began, job.patience)) {
                job.patience = job.patience.multipliedBy(2);
            }
            vertx.setTimer(REST_MILLIS, rested -> endTurn(job));
            vertx.setTimer(job.backOff.nextMillis(), due -> {
                dueAgain.add(job);
                advance();
            });
        }

        private void finish(Job job, AsyncResult<Void> outcome) {
            unfinished.remove(job);
            failing.remove(job);
            job.result.handle(outcome);
            endTurn(job);
        }

        private void endTurn(Job job) {
            runningSubjects.remove(job.subject);
            advance();
        }
    }

    private static boolean hasLasted(long sinceNanoTime, Duration time) {
        return System.nanoTime() - sinceNanoTime >= time.toNanos();
    }
}
