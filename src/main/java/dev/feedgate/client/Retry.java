package dev.feedgate.client;

import java.time.Duration;
import java.util.function.Consumer;

/**
 * How a client retries after a broken connection, or a status such as 429 or 503.
 *
 * @param patience how long after its first failure a request is given up
 * @param onTrouble called once for each request that has to be retried, unless a rate limit is the cause
 */
public record Retry(Duration patience, Consumer<String> onTrouble) {
    public static final Retry FOREVER = new Retry(Duration.ofDays(365_000), trouble -> {});
}
