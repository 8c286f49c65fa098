package dev.feedgate.client;

import dev.feedgate.feed.Refusal;
import dev.feedgate.format.EntryText;
import dev.feedgate.format.Format;
import dev.feedgate.format.ServedPage;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.json.JsonObject;
import io.vertx.ext.web.client.WebClientOptions;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Reads a feed of Feedgate or Atom Hopper, oldest entry first, and publishes to Feedgate. The futures fail only with a
 * {@link FeedException}. Every request goes to the URL given to the constructor. Links and redirects are never
 * followed, so the token is sent nowhere else.
 */
public final class FeedClient implements AutoCloseable {
    private static final String ACCEPT = "application/vnd.rackspace.atom+json, application/atom+xml;q=0.9";
    private static final int PAGE_SIZE = 500;
    private static final int WAIT_SECONDS = 25;
    private static final int SILENCE_SECONDS = WAIT_SECONDS + 20;

    /** The shortest time that an empty poll takes, so that a loop does not flood a server that ignores {@code wait}. */
    private static final long SHORTEST_EMPTY_POLL_MILLIS = 1000;

    /**
     * One page of a feed.
     *
     * @param entries oldest first; each is the object that the JSON form has under the key {@code entry}
     * @param next the position to read from once these entries have been handled
     */
    public record Page(List<JsonObject> entries, Position next) {}

    /** @param alreadyThere how many entries had been stored before, perhaps by a try whose answer was lost */
    public record Published(int stored, int alreadyThere) {}

    private final Vertx vertx;
    private final Endpoint endpoint;

    /** Creates a client that keeps retrying through any outage. */
    public FeedClient(Vertx vertx, String feedUrl, @Nullable String token) {
        this(vertx, feedUrl, token, Retry.FOREVER, new WebClientOptions());
    }

    /**
     * @param options for TLS trust or a proxy
     * @throws IllegalArgumentException if the URL or the token cannot be sent
     */
    public FeedClient(Vertx vertx, String feedUrl, @Nullable String token, Retry retry, WebClientOptions options) {
        this.vertx = vertx;
        WebClientOptions own = new WebClientOptions(options)
                .setUserAgent("feedgate")
                .setDecompressionSupported(true)
                .setConnectTimeout(10_000)
                .setIdleTimeoutUnit(TimeUnit.SECONDS)
                .setIdleTimeout(SILENCE_SECONDS);
        endpoint = new Endpoint(vertx, feedUrl, token, retry, own);
    }

    /** Returns the position after the newest entry, or the start if the feed is empty. */
    public Future<Position> now() {
        return page(Map.of("limit", "1"), new Position.Start()).map(Page::next);
    }

    /** The next entries that match the search, or an empty page if there are none yet. */
    public Future<Page> read(Position from, @Nullable String search) {
        return read(from, search, 0);
    }

    /** Like {@link #read}, but waits for new entries before it returns an empty page, so it can be called in a loop. */
    public Future<Page> poll(Position from, @Nullable String search) {
        long began = System.nanoTime();
        return read(from, search, WAIT_SECONDS)
                .compose(page -> {
                    long early = SHORTEST_EMPTY_POLL_MILLIS - TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - began);
                    return page.entries().isEmpty() && early > 0
                            ? vertx.timer(early).map(page)
                            : Future.succeededFuture(page);
                })
                .recover(this::asFeedException);
    }

    /**
     * Stores up to 1000 entries in this order, or none if one is invalid. It is safe to repeat. If another event is
     * stored under an entry's id, the rest are stored and the future fails with a {@link FeedException#conflict}.
     *
     * @throws IllegalArgumentException if the entries mix XML and JSON
     */
    public Future<Published> publish(List<EntryText> entries) {
        if (entries.isEmpty()) {
            return Future.succeededFuture(new Published(0, 0));
        }
        int count = entries.size();
        String type = entries.get(0).format() == Format.XML ? "application/atom+xml" : "application/json";
        return endpoint.post(type, EntryText.batch(entries))
                .map(reply -> BatchResults.read(reply, count, endpoint.url))
                .recover(this::asFeedException);
    }

    /**
     * Closes the client. Requests that are under way or waiting for a retry fail as {@code REFUSED}, as do later calls.
     */
    @Override
    public void close() {
        endpoint.close();
    }

    private Future<Page> read(Position from, @Nullable String search, int waitSeconds) {
        Map<String, String> parameters = new LinkedHashMap<>();
        parameters.put(from instanceof Position.Since ? "startingAt" : "marker", from.toString());
        parameters.put("direction", from instanceof Position.Start ? "backward" : "forward");
        parameters.put("limit", String.valueOf(PAGE_SIZE));
        if (search != null) {
            parameters.put("search", search);
        }
        if (waitSeconds > 0) {
            parameters.put("wait", String.valueOf(waitSeconds));
        }
        return page(parameters, from)
                .recover(failure -> failure instanceof FeedException refusal
                                && refusal.status() == 404
                                && !(from instanceof Position.Start)
                        // A 404 can mean an expired marker or a wrong URL. Reading the newest page tells them apart.
                        ? now().map(feedExists -> notFound(from))
                        : Future.failedFuture(failure));
    }

    private Page notFound(Position from) {
        if (from instanceof Position.Since) {
            // Atom Hopper answers 404 if nothing has been published since the time.
            return new Page(List.of(), from);
        }
        throw new FeedException(
                FeedException.Kind.EXPIRED,
                404,
                "the marker " + from + " has expired, or was never in " + endpoint.url,
                "entries after it may have been missed");
    }

    private Future<Page> page(Map<String, String> parameters, Position ifEmpty) {
        return endpoint.get(parameters, ACCEPT)
                .compose(reply -> vertx.executeBlocking(() -> parse(reply, ifEmpty), false))
                .recover(this::asFeedException);
    }

    private Page parse(Reply reply, Position ifEmpty) {
        List<JsonObject> entries;
        try {
            entries = new ArrayList<>(ServedPage.entries(reply.body, reply.charset()));
        } catch (Refusal unreadable) {
            throw unexpected("a page of a feed", unreadable.getMessage());
        }
        if (entries.isEmpty()) {
            return new Page(List.of(), ifEmpty);
        }
        if (!(entries.get(0).getValue("id") instanceof String id) || id.isBlank()) {
            throw unexpected("a page of a feed", "its newest entry has no id");
        }
        Position next = new Position.After(id.strip());
        if (next.equals(ifEmpty)) {
            throw unexpected("the next page", "it ignores the marker");
        }
        Collections.reverse(entries);
        return new Page(entries, next);
    }

    /**
     * Wraps failures that do not come from the server, such as a closed Vert.x, so that callers see only one exception
     * type.
     */
    private <T> Future<T> asFeedException(Throwable failure) {
        return Future.failedFuture(endpoint.asFeedException(failure));
    }

    private FeedException unexpected(String wanted, String reason) {
        return FeedException.unexpected(endpoint.url, wanted, reason);
    }
}
