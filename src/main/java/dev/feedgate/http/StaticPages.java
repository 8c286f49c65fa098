package dev.feedgate.http;

import dev.feedgate.config.HttpSettings;
import dev.feedgate.format.Body;
import java.util.Map;

/** The files that anyone may read. */
final class StaticPages {
    private final Map<String, Body> files = Map.of();

    StaticPages(HttpSettings settings) {}

    void handle(Exchange exchange) {
        Body file = files.get(exchange.request().path());
        if (file == null) {
            throw Api.noSuchPath();
        }
        exchange.send(200, MediaType.ATOM, file);
    }
}
