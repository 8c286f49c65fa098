package dev.feedgate.cli;

import dev.feedgate.client.FeedClient;
import dev.feedgate.client.Position;
import dev.feedgate.client.Retry;
import io.vertx.core.json.JsonObject;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "tail",
        description =
                "Follow a feed of Feedgate or Atom Hopper, oldest entry first. It starts now, unless told otherwise.",
        footer = {
            "%nExamples:",
            "  export FEEDGATE_TOKEN=... FEED=https://feeds.example.com/identity/events",
            "  feedgate tail $FEED/123456",
            "  feedgate tail $FEED --since 15m --no-follow --search '(cat=rid:user-17)'",
            "  feedgate tail $FEED --from-start --json --checkpoint position >> events.jsonl"
        })
final class TailCommand implements Callable<Integer> {
    private final Terminal terminal;

    @Mixin
    private final FeedOptions feed = new FeedOptions();

    @Option(names = "--from-start", description = "Start with the oldest entry.")
    private boolean fromStart;

    @Option(
            names = "--since",
            paramLabel = "TIME",
            description = "Start at a time such as 2026-01-31T19:00:00Z, or so long ago: 15m, 2h, 1d.")
    private @Nullable Instant since;

    @Option(
            names = "--search",
            paramLabel = "EXPR",
            description = "Only the entries that match, such as (cat=tid:123456).")
    private @Nullable String search;

    @Option(names = "--no-follow", description = "Stop at the end of the feed.")
    private boolean noFollow;

    @Option(names = "--json", description = "Print each entry as one line of JSON.")
    private boolean json;

    @Option(
            names = "--checkpoint",
            paramLabel = "FILE",
            description =
                    "Keep the position here. If the file exists, go on from it, whatever --from-start or --since say.")
    private @Nullable Path checkpointFile;

    private @Nullable Checkpoint checkpoint;
    private boolean interrupted;

    TailCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() {
        if (fromStart && since != null) {
            throw new Failure(Exit.USAGE, "give --from-start or --since, not both");
        }
        if (noFollow && !fromStart && since == null && checkpointFile == null) {
            terminal.tell("starting now, so --no-follow has nothing to show; add --from-start or --since");
        }
        checkpoint = checkpointFile == null ? null : new Checkpoint(checkpointFile);
        ShutdownHook onSignal = new ShutdownHook(this::finishPage);
        try {
            return feed.withClient(
                            terminal,
                            noFollow ? ClientOptions.DEFAULT_RETRY_FOR : Retry.FOREVER.patience(),
                            this::follow)
                    .code;
        } finally {
            onSignal.cancel();
        }
    }

    private Exit follow(FeedClient client) {
        Position start =
                Optional.ofNullable(checkpoint).flatMap(Checkpoint::position).orElseGet(() -> start(client));
        // The first read does not wait, so that the starting point is in the checkpoint at once.
        FeedClient.Page page = client.read(start, search).await();
        while (deliver(page) && !(noFollow && page.entries().isEmpty())) {
            page = (noFollow ? client.read(page.next(), search) : client.poll(page.next(), search)).await();
        }
        return Exit.OK;
    }

    private Position start(FeedClient client) {
        if (since != null) {
            return new Position.Since(since);
        }
        return fromStart ? new Position.Start() : client.now().await();
    }

    /** The checkpoint comes after the output: a crash between them repeats entries, and never skips one. */
    private synchronized boolean deliver(FeedClient.Page page) {
        if (interrupted) {
            return false;
        }
        terminal.print(page.entries().stream()
                .map(entry -> json ? JsonObject.of("entry", entry).encode() : EntryLine.of(entry))
                .toList());
        if (checkpoint != null) {
            checkpoint.save(page.next());
        }
        return true;
    }

    /**
     * Waits until the page that is being printed has reached the checkpoint, and keeps any further page from being
     * printed.
     */
    private synchronized void finishPage() {
        interrupted = true;
    }
}
