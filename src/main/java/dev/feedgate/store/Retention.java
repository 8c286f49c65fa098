package dev.feedgate.store;

import dev.feedgate.config.DatabaseSettings;
import dev.feedgate.observe.OutageLog;
import dev.feedgate.store.postgres.ConnectionPool;
import dev.feedgate.store.postgres.Connector;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.vertx.sqlclient.Tuple;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import org.slf4j.LoggerFactory;

/** Removes expired entries in batches, oldest first. */
final class Retention {
    private static final int BATCH = 1000;
    private static final Duration SLOWEST = Duration.ofSeconds(5);

    private final ConnectionPool pool;
    private final DatabaseSettings settings;
    private final Duration retention;
    private final Counter expired;
    private final OutageLog outage = new OutageLog(LoggerFactory.getLogger(Retention.class), "Retention");
    private boolean running;

    Retention(ConnectionPool pool, DatabaseSettings settings, Duration retention, MeterRegistry metrics) {
        this.pool = pool;
        this.settings = settings;
        this.retention = retention;
        this.expired = Counter.builder("feedgate.expired.entries")
                .description("Entries that this pod removed")
                .register(metrics);
    }

    Duration interval() {
        return Collections.min(List.of(SLOWEST, retention.dividedBy(4)));
    }

    /** Removes batches until no expired entry is left. Does nothing if a run is already under way. */
    void run(LogView view) {
        if (running || !view.isConnected()) {
            return;
        }
        running = true;
        pool.run(
                        "SELECT expire_entries($1, $2)",
                        Tuple.of(retention.toMillis(), BATCH),
                        settings.timeout().multipliedBy(Connector.WRITE_ALLOWANCE))
                .onComplete(outcome -> {
                    running = false;
                    if (outcome.succeeded()) {
                        outage.worked();
                        int removed = outcome.result().iterator().next().getInteger(0);
                        expired.increment(removed);
                        if (removed == BATCH) {
                            run(view);
                        }
                    } else if (view.isFresh()) {
                        outage.failed(OutageLog.describe(outcome.cause()));
                    }
                });
    }
}
