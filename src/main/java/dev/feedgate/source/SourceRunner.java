package dev.feedgate.source;

import dev.feedgate.config.SourceSettings;
import dev.feedgate.store.SourceLags;
import dev.feedgate.store.SourceTable;
import dev.feedgate.store.SourceTable.Lease;
import dev.feedgate.store.Store;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.UUID;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Competes for one source's lease, and reads the source while this pod holds the lease.
 *
 * <p>A pod that was frozen may read on for a moment after it has lost the lease. That is harmless, because its entries
 * have the same ids as the new holder's, and the database refuses to store its place. Any doubt about the lease or the
 * database ends the reading, and the next holder starts from the stored place.
 */
final class SourceRunner {
    private static final Logger LOG = LoggerFactory.getLogger(SourceRunner.class);
    private static final Duration LEASE_TIME = Duration.ofSeconds(10);
    private static final long RENEW_MILLIS = 1000;
    private static final long TRY_MILLIS = 500;

    private final Vertx vertx;
    private final Store store;
    private final SourceLags lags;
    private final String name;
    private final Duration pollEvery;
    private final Source source;
    private final Duration lookBack;
    private final Supplier<Translator> translators;
    private final SourceMetrics metrics;
    private final List<ChannelHealth> channels;
    private final UUID pod = UUID.randomUUID();
    private final Map<String, Instant> storedPlace = new HashMap<>();
    private List<ChannelPoller> pollers = List.of();
    private @Nullable Lease held;
    private boolean inspected;
    private boolean stopped;

    /** @param lookBack how far back a new source begins */
    SourceRunner(
            Vertx vertx,
            Store store,
            SourceSettings settings,
            Source source,
            Duration lookBack,
            Supplier<Translator> translators,
            SourceMetrics metrics) {
        this.vertx = vertx;
        this.store = store;
        this.lags = store.view().sourceLags();
        this.name = settings.name();
        this.pollEvery = settings.pollEvery();
        this.source = source;
        this.lookBack = lookBack;
        this.translators = translators;
        this.metrics = metrics;
        channels = source.channels().stream()
                .map(channel -> new ChannelHealth(name, channel, metrics, this::publishLag))
                .toList();
    }

    /** Renews the lease or tries to take it, and goes on doing so until the runner is stopped. */
    void run() {
        if (stopped) {
            return;
        }
        Future<?> step = held == null ? take() : renew(held);
        step.eventually(this::forgetPassedEntries).onComplete(outcome -> {
            if (!stopped) {
                vertx.setTimer(held == null ? TRY_MILLIS : RENEW_MILLIS, due -> run());
            }
        });
    }

    /** Frees the lease for another pod. */
    Future<?> stop() {
        stopped = true;
        stopReading();
        return store.sources(table -> table.release(name, pod));
    }

    void stopReading() {
        if (held != null) {
            held = null;
            pollers.forEach(ChannelPoller::stop);
            pollers = List.of();
            channels.forEach(ChannelHealth::leaseEnded);
            metrics.reading(false);
            LOG.info("No longer reading the source {}", name);
        }
    }

    private Future<?> take() {
        Lease lease = new Lease(name, pod, UUID.randomUUID());
        Instant origin = Instant.now().minus(lookBack);
        return store.sources(table -> table.take(lease, LEASE_TIME, origin)).onSuccess(state -> {
            metrics.readToEnd(state.secondsSinceReadToEnd());
            state.caughtUpAt().ifPresentOrElse(at -> lags.setRead(name, at), () -> lags.setUnread(name));
            if (state.taken() && !stopped) {
                startReading(lease, state);
            }
        });
    }

    private Future<?> renew(Lease lease) {
        inspectOnce();
        double behind = metrics.secondsSinceReadToEnd();
        OptionalLong caughtUpAt = caughtUpAt();
        return underLease(lease, store.sources(table -> table.renew(lease, LEASE_TIME, behind, caughtUpAt)));
    }

    private Future<Void> forgetPassedEntries() {
        Map<String, Instant> place = Map.copyOf(storedPlace);
        return held == null
                ? Future.succeededFuture()
                : store.sources(table -> table.entries().forget(name, place));
    }

    /**
     * When the channel that is furthest behind last caught up. It is empty until all channels have been read under this
     * lease.
     */
    private OptionalLong caughtUpAt() {
        return channels.stream()
                .map(ChannelHealth::caughtUpAt)
                .reduce((one, other) ->
                        one.isEmpty() || (other.isPresent() && one.getAsLong() - other.getAsLong() < 0) ? one : other)
                .orElseThrow();
    }

    private void publishLag() {
        caughtUpAt().ifPresent(at -> lags.setRead(name, at));
    }

    private void startReading(Lease lease, SourceTable.State state) {
        held = lease;
        metrics.reading(true);
        LOG.info("Reading the source {}", name);
        storedPlace.clear();
        storedPlace.putAll(state.place());
        pollers = channels.stream()
                .map(health -> new ChannelPoller(
                        vertx,
                        pollEvery,
                        health,
                        translators,
                        translator -> new Reading(
                                health.channel().opener().apply(list -> storedPlace.getOrDefault(list, state.origin())),
                                translator,
                                place -> save(lease, place))))
                .toList();
        pollers.forEach(ChannelPoller::start);
    }

    private Future<Void> save(Lease lease, Map<String, Instant> place) {
        if (storedPlace.entrySet().containsAll(place.entrySet())) {
            return Future.succeededFuture();
        }
        return underLease(lease, store.sources(table -> table.save(lease, place)))
                .onSuccess(saved -> {
                    if (lease.equals(held)) {
                        storedPlace.putAll(place);
                    }
                })
                .mapEmpty();
    }

    /** Stops reading unless the statement has found that the lease still holds. */
    private Future<Boolean> underLease(Lease lease, Future<Boolean> stillHeld) {
        return stillHeld.andThen(outcome -> {
            if (lease.equals(held) && !(outcome.succeeded() && outcome.result())) {
                stopReading();
            }
        });
    }

    /**
     * Logs the faults of the setup that make no read fail, such as a missing role that only look-ups need. This runs
     * once, when reading first works.
     */
    private void inspectOnce() {
        if (!inspected && channels.stream().allMatch(ChannelHealth::isWorking)) {
            inspected = true;
            source.inspect().onSuccess(findings -> {
                findings.problems().forEach(problem -> LOG.warn("warning: the source {}: {}", name, problem));
                findings.warnings().forEach(warning -> LOG.warn("warning: the source {}: {}", name, warning));
            });
        }
    }
}
