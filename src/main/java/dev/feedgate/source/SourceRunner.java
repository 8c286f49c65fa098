package dev.feedgate.source;

import dev.feedgate.config.SourceSettings;
import dev.feedgate.observe.OutageLog;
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
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Competes for one source's lease, and reads the source while it has it.
 *
 * <p>A pod that was frozen may read on for a moment without the lease. That is harmless: its entries have the ids of
 * the new holder's, and the database refuses its place. Any doubt about the lease or the database ends the reading,
 * and the next lease starts from the stored place.
 */
final class SourceRunner {
    private static final Logger LOG = LoggerFactory.getLogger(SourceRunner.class);
    private static final Duration LEASE_TIME = Duration.ofSeconds(10);
    private static final long RENEW_MILLIS = 1000;
    private static final long TRY_MILLIS = 500;

    private final Vertx vertx;
    private final Store store;
    private final String name;
    private final Source source;
    private final Duration lookBack;
    private final Translator translator;
    private final SourceMetrics metrics;
    private final List<ChannelPoller> pollers;
    private final UUID pod = UUID.randomUUID();
    private @Nullable Lease held;
    private boolean inspected;
    private boolean stopped;

    SourceRunner(
            Vertx vertx,
            Store store,
            SourceSettings settings,
            Source source,
            Duration lookBack,
            Translator translator,
            SourceMetrics metrics) {
        this.vertx = vertx;
        this.store = store;
        this.name = settings.name();
        this.source = source;
        this.lookBack = lookBack;
        this.translator = translator;
        this.metrics = metrics;
        pollers = source.channels().stream()
                .map(channel -> new ChannelPoller(
                        vertx,
                        channel,
                        settings.pollEvery(),
                        metrics,
                        new OutageLog(LOG, "The source " + name + " (" + channel.name() + ")")))
                .toList();
    }

    void run() {
        if (stopped) {
            return;
        }
        Future<?> step = held == null ? take() : renew(held);
        step.onComplete(outcome -> {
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
            metrics.reading(false);
            LOG.info("No longer reading the source {}", name);
        }
    }

    private Future<?> take() {
        Lease lease = new Lease(name, pod, UUID.randomUUID());
        Instant origin = Instant.now().minus(lookBack);
        return store.sources(table -> table.take(lease, LEASE_TIME, origin)).onSuccess(state -> {
            metrics.readToEnd(state.secondsSinceReadToEnd());
            if (state.taken() && !stopped) {
                startReading(lease, state);
            }
        });
    }

    private Future<?> renew(Lease lease) {
        inspectOnce();
        double behind = metrics.secondsSinceReadToEnd();
        return underLease(lease, store.sources(table -> table.renew(lease, LEASE_TIME, behind)));
    }

    private void startReading(Lease lease, SourceTable.State state) {
        held = lease;
        metrics.reading(true);
        LOG.info("Reading the source {}", name);
        Map<String, Instant> stored = new HashMap<>(state.place());
        for (ChannelPoller poller : pollers) {
            poller.start(() -> new Reading(
                    poller.channel().opener().apply(list -> stored.getOrDefault(list, state.origin())),
                    translator,
                    place -> save(lease, place, stored)));
        }
    }

    private Future<Void> save(Lease lease, Map<String, Instant> place, Map<String, Instant> stored) {
        if (stored.entrySet().containsAll(place.entrySet())) {
            return Future.succeededFuture();
        }
        return underLease(lease, store.sources(table -> table.save(lease, place)))
                .onSuccess(saved -> stored.putAll(place))
                .mapEmpty();
    }

    private Future<Boolean> underLease(Lease lease, Future<Boolean> stillHeld) {
        return stillHeld.andThen(outcome -> {
            if (lease.equals(held) && !(outcome.succeeded() && outcome.result())) {
                stopReading();
            }
        });
    }

    /** A switch that is off makes no read fail, so it is looked for once reading works. */
    private void inspectOnce() {
        if (!inspected && pollers.stream().allMatch(ChannelPoller::isWorking)) {
            inspected = true;
            source.inspect().onSuccess(findings -> {
                findings.problems().forEach(problem -> LOG.warn("warning: the source {}: {}", name, problem));
                findings.warnings().forEach(warning -> LOG.warn("warning: the source {}: {}", name, warning));
            });
        }
    }
}
