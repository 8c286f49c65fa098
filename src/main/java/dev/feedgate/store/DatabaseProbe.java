package dev.feedgate.store;

import dev.feedgate.config.DatabaseSettings;
import dev.feedgate.config.DatabaseUrl;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;

/** Tries a database as a starting pod would, without changing it. */
public final class DatabaseProbe {
    private DatabaseProbe() {}

    /** Describes the server and its schema, or fails with a {@link StartupException}. */
    public static Future<String> probe(Vertx vertx, DatabaseUrl url, DatabaseSettings settings) {
        Connector connector = new Connector(vertx, url, settings);
        Promise<String> result = Promise.promise();
        vertx.runOnContext(onEventLoop -> {
            Lane lane = new Lanes(
                            connector,
                            settings,
                            new SimpleMeterRegistry(),
                            connection -> Future.succeededFuture(),
                            changed -> {})
                    .upkeep;
            long timer = vertx.setPeriodic(Wire.TICK.toMillis(), tick -> lane.tick());
            new Migrations()
                    .inspect(lane, settings.timeout())
                    .recover(cause -> Future.failedFuture(StoreVerticle.unusable(url, cause)))
                    .onComplete(outcome -> {
                        vertx.cancelTimer(timer);
                        lane.abort(LogView.unavailable());
                        result.handle(outcome);
                    });
        });
        return result.future();
    }
}
