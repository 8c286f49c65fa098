package dev.feedgate.source;

import dev.feedgate.config.Settings;
import dev.feedgate.config.SourceSettings;
import dev.feedgate.store.LogChange;
import dev.feedgate.store.Store;
import io.micrometer.core.instrument.MeterRegistry;
import io.vertx.core.Future;
import io.vertx.core.VerticleBase;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.Supplier;

/** Runs the sources that are polled, each on whichever pod holds its lease. */
public final class SourceVerticle extends VerticleBase {
    /** A lease that cannot be freed runs out by itself, so the pod does not wait long. */
    private static final long RELEASE_MILLIS = 1000;

    private final Settings settings;
    private final Store store;
    private final Function<SourceSettings, Source> sources;
    private final MeterRegistry registry;
    private List<SourceRunner> runners = List.of();

    public SourceVerticle(
            Settings settings, Store store, Function<SourceSettings, Source> sources, MeterRegistry registry) {
        this.settings = settings;
        this.store = store;
        this.sources = sources;
        this.registry = registry;
    }

    @Override
    public Future<?> start() {
        runners = settings.sources().stream()
                .filter(SourceSettings::isPolled)
                .map(this::runner)
                .toList();
        // After a failover the log may lack its last entries. The stored place is then older too, so each source has
        // to start again from that place.
        store.onChange(change -> {
            if (change instanceof LogChange.Interrupted) {
                runners.forEach(SourceRunner::stopReading);
            }
        });
        runners.forEach(SourceRunner::run);
        return Future.succeededFuture();
    }

    @Override
    public Future<?> stop() {
        return Future.join(runners.stream().map(SourceRunner::stop).toList())
                .timeout(RELEASE_MILLIS, TimeUnit.MILLISECONDS)
                .otherwiseEmpty();
    }

    private SourceRunner runner(SourceSettings configured) {
        Source source = sources.apply(configured);
        SourceMetrics metrics = new SourceMetrics(configured.name(), source.channels(), registry);
        ChangeStore changes =
                new ChangeStore(store, configured.name(), new SourceEntries(configured, settings.feed()), metrics);
        Supplier<Translator> translators = () -> new Translator(vertx, source, changes, metrics);
        return new SourceRunner(vertx, store, configured, source, lookBack(settings), translators, metrics);
    }

    /** How old an event can be and still revoke a token. */
    private static Duration lookBack(Settings settings) {
        Duration longest =
                Collections.max(List.of(Duration.ofDays(1), settings.auth().maxTokenAge()));
        return Collections.min(List.of(longest, settings.feed().retention()));
    }
}
