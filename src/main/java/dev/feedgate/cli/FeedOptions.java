package dev.feedgate.cli;

import dev.feedgate.client.FeedClient;
import java.time.Duration;
import java.util.function.Function;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** How a client command reaches its feed. */
final class FeedOptions {
    @Parameters(index = "0", paramLabel = "FEED_URL", description = "Such as https://feeds.example.com/identity/events")
    private String url = "";

    @Mixin
    private final ClientOptions options = new ClientOptions();

    /** @param defaultRetryFor applies unless {@code --retry-for} is given */
    <T> T withClient(Terminal terminal, Duration defaultRetryFor, Function<FeedClient, T> work) {
        return options.withClient(terminal, defaultRetryFor, url, FeedClient::new, work);
    }
}
