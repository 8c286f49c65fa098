package dev.feedgate.source;

import dev.feedgate.remote.RemoteFailure;
import io.vertx.core.Future;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;

/**
 * One opened reader: stores each batch's entries, and then the place.
 *
 * <p>An event whose look-up fails is postponed, and tried again beside the events that follow it. It is not done
 * meanwhile, so the place stays before it, and the next reader would find it again.
 */
final class Reading {
    private static final int MAX_POSTPONED = 10_000;

    private final Source.Reader reader;
    private final Translator translator;
    private final Function<Map<String, Instant>, Future<Void>> savePlace;
    private final Map<SourceEvent, String> postponed = new LinkedHashMap<>();
    private final BackOff backOff = new BackOff();
    private Future<?> retry = Future.succeededFuture();
    private long retryAt = System.nanoTime();
    private boolean closed;

    Reading(Source.Reader reader, Translator translator, Function<Map<String, Instant>, Future<Void>> savePlace) {
        this.reader = reader;
        this.translator = translator;
        this.savePlace = savePlace;
    }

    Future<Void> readToEnd() {
        return Loops.until(() -> {
            requireOpen();
            retryPostponed();
            return reader.next().compose(batch -> store(batch.events()).map(batch.atEnd()));
        });
    }

    /** Why the oldest postponed event is not stored yet. */
    Optional<String> delay() {
        return postponed.values().stream().findFirst();
    }

    void close() {
        closed = true;
        reader.close();
    }

    private Future<Void> store(List<SourceEvent> events) {
        requireOpen();
        return translator.store(events).compose(failed -> {
            requireOpen();
            postponed.putAll(failed);
            if (postponed.size() > MAX_POSTPONED) {
                throw new RemoteFailure(delay().orElseThrow());
            }
            return savePlace.apply(reader.place());
        });
    }

    private void retryPostponed() {
        if (postponed.isEmpty()) {
            backOff.reset();
        } else if (retry.isComplete() && System.nanoTime() - retryAt >= 0) {
            retry = Loops.each(List.copyOf(postponed.keySet()).iterator(), this::retry)
                    .andThen(
                            tried -> retryAt = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(backOff.nextMillis()));
        }
    }

    private Future<Void> retry(SourceEvent event) {
        requireOpen();
        return translator
                .store(List.of(event))
                .onSuccess(failed -> postponed.compute(event, (same, cause) -> failed.get(event)))
                .mapEmpty();
    }

    private void requireOpen() {
        if (closed) {
            throw new IllegalStateException("the reader is closed");
        }
    }
}
