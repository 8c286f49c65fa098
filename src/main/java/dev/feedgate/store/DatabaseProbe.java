package dev.feedgate.store;

import dev.feedgate.config.DatabaseSettings;
import dev.feedgate.config.DatabaseUrl;
import dev.feedgate.store.postgres.ConnectionPool;
import dev.feedgate.store.postgres.Connector;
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
            ConnectionPool pool = new ConnectionPools(
                            connector,
                            settings,
                            new SimpleMeterRegistry(),
                            connection -> Future.succeededFuture(),
                            changed -> {})
                    .maintenance;
            long timer = vertx.setPeriodic(ConnectionPool.TICK.toMillis(), tick -> pool.tick());
            new Migrations()
                    .rehearse(pool, settings.timeout())
                    .recover(cause -> Future.failedFuture(StoreVerticle.unusable(url, cause)))
                    .onComplete(outcome -> {
                        vertx.cancelTimer(timer);
                        pool.abort(LogView.unavailable());
                        result.handle(outcome);
                    });
        });
        return result.future();
    }
}
