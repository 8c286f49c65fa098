package dev.feedgate.client;

import io.vertx.core.Vertx;
import io.vertx.core.json.JsonObject;
import java.util.function.Consumer;

final class ExampleReader {
    private ExampleReader() {}

    /** Blocks, so call it from a thread of your own. On an event loop, compose the futures. */
    static void follow(String feedUrl, String token, String saved, Consumer<JsonObject> handle, Consumer<String> save) {
        Vertx vertx = Vertx.vertx();
        try (FeedClient feed = new FeedClient(vertx, feedUrl, token)) {
            Position position = saved == null ? feed.now().await() : Position.parse(saved);
            while (true) {
                save.accept(position.toString());
                FeedClient.Page page = feed.poll(position, null).await();
                page.entries().forEach(handle);
                position = page.next();
            }
        } finally {
            vertx.close().await();
        }
    }
}
