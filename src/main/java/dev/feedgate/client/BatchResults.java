package dev.feedgate.client;

import static java.util.stream.Collectors.joining;

import dev.feedgate.client.FeedException.Conflict;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/** Reads a gateway's answer to a batch. */
final class BatchResults {
    private static final int MAX_NAMED = 10;

    private BatchResults() {}

    /** Counts the outcomes, and throws a {@link FeedException} unless every entry that was sent is in the feed. */
    static FeedClient.Published read(Reply reply, int sent, String url) {
        JsonArray results = reply.json().getValue("results") instanceof JsonArray given ? given : JsonArray.of();
        int stored = 0;
        int alreadyThere = 0;
        List<Conflict.Entry> differing = new ArrayList<>();
        for (int i = 0; i < results.size(); i++) {
            JsonObject result = results.getValue(i) instanceof JsonObject given ? given : JsonObject.of();
            if (Objects.equals(result.getValue("differs"), true)) {
                differing.add(new Conflict.Entry(i, String.valueOf(result.getValue("id"))));
            } else if (Objects.equals(result.getValue("status"), 201)) {
                stored++;
            } else if (Objects.equals(result.getValue("status"), 409)) {
                alreadyThere++;
            }
        }
        if (results.size() != sent || stored + alreadyThere + differing.size() != sent) {
            throw FeedException.unexpected(url, "the outcome of a batch", "it does not account for every entry");
        }
        FeedClient.Published published = new FeedClient.Published(stored, alreadyThere);
        if (differing.isEmpty()) {
            return published;
        }
        String named = differing.stream()
                .limit(MAX_NAMED)
                .map(entry -> "entry " + (entry.index() + 1) + " (" + entry.id() + ")")
                .collect(joining(", ", "", differing.size() > MAX_NAMED ? " and more" : ""));
        throw new FeedException(
                url + " refused " + named,
                "the event differs from the one that is stored under its id",
                new Conflict(List.copyOf(differing), published));
    }
}
