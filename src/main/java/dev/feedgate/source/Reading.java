package dev.feedgate.source;

import static java.util.Objects.requireNonNull;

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
    private static final long GIVE_UP_NANOS = TimeUnit.DAYS.toNanos(1);

    private record Delay(String cause, long since) {}

    private final Source.Reader reader;
    private final Translator translator;
    private final Function<Map<String, Instant>, Future<Void>> savePlace;
    private final Map<SourceEvent, Delay> postponed = new LinkedHashMap<>();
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
        return postponed.values().stream().findFirst().map(Delay::cause);
    }

    void close() {
        closed = true;
        reader.close();
    }

    private Future<Void> store(List<SourceEvent> events) {
        requireOpen();
        return translator.store(events).compose(failed -> {
            requireOpen();
            failed.forEach((event, cause) -> postponed.put(event, new Delay(cause, System.nanoTime())));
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
        long since = requireNonNull(postponed.get(event)).since();
        return translator
                .store(List.of(event))
                .onSuccess(failed -> {
                    String cause = failed.get(event);
                    if (cause != null && System.nanoTime() - since < GIVE_UP_NANOS) {
                        postponed.put(event, new Delay(cause, since));
                        return;
                    }
                    postponed.remove(event);
                    if (cause != null) {
                        translator.giveUp(event, cause);
                    }
                })
                .mapEmpty();
    }

    private void requireOpen() {
        if (closed) {
            throw new IllegalStateException("the reader is closed");
        }
    }
}
