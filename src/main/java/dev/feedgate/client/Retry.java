package dev.feedgate.client;

import java.time.Duration;
import java.util.function.Consumer;

/**
 * How a client retries after 429, 503 and the like, and after a broken connection.
 *
 * @param patience how long after its first failure a request is given up
 * @param onTrouble told once for each request that has to be tried again, unless a rate limit is the cause
 */
public record Retry(Duration patience, Consumer<String> onTrouble) {
    public static final Retry FOREVER = new Retry(Duration.ofDays(365_000), trouble -> {});
}
