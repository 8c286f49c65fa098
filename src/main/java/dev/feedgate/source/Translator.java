package dev.feedgate.source;

import dev.feedgate.observe.OutageLog;
import dev.feedgate.remote.RemoteFailure;
import dev.feedgate.source.SourceEvent.LookUp;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Takes one channel's events into the log, so that no look-up holds up an event that needs none.
 *
 * <p>An event that needs a look-up first waits in the {@link LookUpQueue}. Changes then pass through {@link UserNames}
 * into the {@link ChangeQueue}, and the reader waits only for that last queue. An event is not done until all of its
 * entries are stored. The reader's place stays before such an event, so the next holder of the lease finds it again.
 *
 * <p>A translator outlasts the channel's readers, so a failed poll does not make a slow look-up start again.
 */
final class Translator {
    /** With this many events waiting for look-ups, the channel counts as failing and is not read until some are done. */
    private static final int MAX_WAITING = 25_000;

    private final SourceMetrics metrics;
    private final LookUpQueue lookUps;
    private final ChangeQueue changes;
    private final UserNames names;

    /**
     * For each event that is under way, by its key, the callbacks that tell the current reader that the event is done.
     */
    private final Map<String, List<Runnable>> underWay = new HashMap<>();

    Translator(Vertx vertx, Source source, ChangeStore store, SourceMetrics metrics) {
        this.metrics = metrics;
        this.lookUps = new LookUpQueue(vertx);
        this.changes = new ChangeQueue(vertx, store);
        this.names = new UserNames(vertx, source, changes);
    }

    /** Completes when the events that need no look-up are stored. Fails once any change could not be stored. */
    Future<Void> store(List<SourceEvent> events) {
        for (SourceEvent event : events) {
            if (lookUps.size() >= MAX_WAITING) {
                return Future.failedFuture(new RemoteFailure(MAX_WAITING + " events are waiting for look-ups"));
            }
            List<Runnable> whenDone = underWay.get(event.key());
            if (whenDone == null) {
                begin(event);
            } else {
                whenDone.add(event.done());
            }
        }
        return changes.flushed();
    }

    /** The {@link System#nanoTime} since which the oldest event has been waiting for its look-up. */
    Optional<Long> waitingSince() {
        return lookUps.waitingSince();
    }

    /** The latest error of a look-up that is still being retried. */
    Optional<String> lookUpFailure() {
        return lookUps.failure();
    }

    /** Forgets the reader that gave the events under way. The next reader will give them again. */
    void readerClosed() {
        underWay.values().forEach(List::clear);
    }

    /** Whether the translator is of no more use, because it was closed or a change could not be stored. */
    boolean isClosed() {
        return changes.isClosed();
    }

    /** Drops the events under way, which are not done. */
    void close() {
        changes.close(new IllegalStateException("the source is not being read here any more"));
        lookUps.close();
        names.releaseAll();
    }

    private void begin(SourceEvent event) {
        List<Runnable> whenDone = new ArrayList<>(List.of(event.done()));
        underWay.put(event.key(), whenDone);
        Translation translation = new Translation(event);
        LookUp lookUp = event.lookUp();
        Future<Void> translated =
                lookUp == null ? translation.attempt(Duration.ZERO) : lookUps.run(lookUp, translation::attempt);
        translated.eventually(translation::stored).onComplete(outcome -> {
            if (isClosed()) {
                return;
            }
            if (outcome.failed()) {
                metrics.skipped(event, OutageLog.describe(outcome.cause()));
            }
            underWay.remove(event.key());
            whenDone.forEach(Runnable::run);
        });
    }

    /** Takes one event's changes, and makes a large group wait so that only a batch of its members is in memory. */
    private final class Translation implements SourceEvent.Sink {
        private final SourceEvent event;
        private final List<Future<Void>> unstored = new ArrayList<>();
        private Duration patience = Duration.ZERO;

        Translation(SourceEvent event) {
            this.event = event;
        }

        Future<Void> attempt(Duration allowed) {
            patience = allowed;
            return Future.<SourceEvent.Sink>succeededFuture(this).compose(event.translation());
        }

        /** Completes when the changes that were added since the last call are stored. */
        Future<Void> stored() {
            Future<Void> all = Future.all(List.copyOf(unstored)).mapEmpty();
            unstored.clear();
            return all;
        }

        @Override
        public Future<Void> add(Change change) {
            return addPart("", change);
        }

        @Override
        public Future<Void> addPart(String part, Change change) {
            unstored.add(names.add(new ChangeStore.Item(event, part, change)));
            return unstored.size() < ChangeQueue.BATCH_SIZE ? Future.succeededFuture() : stored();
        }

        @Override
        public Duration patience() {
            return patience;
        }
    }
}
