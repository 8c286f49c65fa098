package dev.feedgate.cli;

import dev.feedgate.client.FeedClient;
import dev.feedgate.client.FeedException;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Publishes entries in order, one request at a time, in batches as large as the server takes. */
final class BatchSender {
    private static final Pattern NAMED_ENTRY = Pattern.compile("entry ([1-9]\\d{0,3}): (.*)", Pattern.DOTALL);

    private final FeedClient client;
    private final Consumer<FeedClient.Published> onPublished;
    private final Consumer<String> onInvalid;
    private final Consumer<List<String>> onDiffering;
    private int batchSize = Integer.MAX_VALUE;

    /**
     * Refused entries are reported to the two listeners, and the sending goes on unless a listener throws.
     *
     * @param onInvalid told of a bad entry once all before it are stored
     * @param onDiffering told of the entries of a batch whose ids other events have, once the rest of it is stored
     */
    BatchSender(
            FeedClient client,
            Consumer<FeedClient.Published> onPublished,
            Consumer<String> onInvalid,
            Consumer<List<String>> onDiffering) {
        this.client = client;
        this.onPublished = onPublished;
        this.onInvalid = onInvalid;
        this.onDiffering = onDiffering;
    }

    void send(List<EntryQueue.Item> items) {
        for (int done = 0; done < items.size(); ) {
            done += attempt(items.subList(done, done + Math.min(batchSize, items.size() - done)));
        }
    }

    /** Returns how many of the batch's first entries have been dealt with. */
    private int attempt(List<EntryQueue.Item> batch) {
        try {
            onPublished.accept(
                    client.publish(batch.stream().map(EntryQueue.Item::entry).toList())
                            .await());
            return batch.size();
        } catch (FeedException refusal) {
            if (refusal.conflict().isPresent()) {
                report(batch, refusal.conflict().get(), refusal.reason());
                return batch.size();
            }
            if (refusal.kind() != FeedException.Kind.REFUSED || (refusal.status() != 400 && refusal.status() != 413)) {
                throw refusal;
            }
            return narrow(batch, refusal);
        }
    }

    private void report(List<EntryQueue.Item> batch, FeedException.Conflict conflict, String reason) {
        onPublished.accept(conflict.others());
        onDiffering.accept(conflict.refused().stream()
                .map(entry -> batch.get(entry.index()).origin() + ": " + entry.id() + " is refused: " + reason)
                .toList());
    }

    private int narrow(List<EntryQueue.Item> batch, FeedException refusal) {
        Matcher named = NAMED_ENTRY.matcher(refusal.reason());
        if (named.matches() && Integer.parseInt(named.group(1)) <= batch.size()) {
            int index = Integer.parseInt(named.group(1)) - 1;
            send(batch.subList(0, index));
            onInvalid.accept(batch.get(index).origin() + ": " + named.group(2));
            return index + 1;
        }
        if (refusal.status() == 400) {
            throw refusal;
        }
        if (batch.size() == 1) {
            onInvalid.accept(batch.get(0).origin() + ": " + refusal.getMessage());
            return 1;
        }
        // The publisher's burst, or a proxy's limit on bodies, is smaller than the batch.
        batchSize = batch.size() / 2;
        return 0;
    }
}
