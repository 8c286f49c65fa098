package dev.feedgate.source;

import dev.feedgate.config.Settings;
import dev.feedgate.store.Store;
import dev.feedgate.store.StoreVerticle;
import dev.feedgate.support.PodBuilder;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.vertx.core.Vertx;
import java.util.Map;

/** A connected store without the rest of a pod, for tests of classes that take a store. */
public final class TestStore implements AutoCloseable {
    public final Vertx vertx = Vertx.vertx();
    public final Store store = new Store(vertx);
    public final Settings settings;

    public TestStore(PodBuilder pod) {
        settings = Settings.parse(pod.yaml(), Map.of());
        StoreVerticle verticle =
                new StoreVerticle(vertx, store, settings.database().url(), settings, new SimpleMeterRegistry());
        vertx.deployVerticle(verticle).await();
        verticle.firstConnected().await();
    }

    @Override
    public void close() {
        vertx.close().await();
    }
}
