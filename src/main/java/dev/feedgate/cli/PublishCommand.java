package dev.feedgate.cli;

import dev.feedgate.client.FeedClient;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicLong;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "publish",
        description =
                "Publish entries in the order given. One that is stored already is counted, so a second run is safe.",
        footer = {
            "%nExamples:",
            "  export FEEDGATE_TOKEN=... FEED=https://feeds.example.com/identity/events",
            "  feedgate publish $FEED revocation.xml events.jsonl",
            "  feedgate tail $OLD_FEED --token-file old.token --from-start --json |",
            "    feedgate publish $FEED -"
        })
final class PublishCommand implements Callable<Integer> {
    private final Terminal terminal;

    @Mixin
    private final FeedOptions feed = new FeedOptions();

    @Parameters(
            index = "1..*",
            arity = "1..*",
            paramLabel = "FILE",
            description = "Entries or feeds in XML or JSON, or JSON Lines, of any length. - is standard input.")
    private List<String> files = new ArrayList<>();

    @Option(
            names = "--skip-invalid",
            description = "Report an entry that the gateway refuses and go on, rather than stop.")
    private boolean skipInvalid;

    private final AtomicLong stored = new AtomicLong();
    private final AtomicLong alreadyThere = new AtomicLong();
    private final AtomicLong invalid = new AtomicLong();
    private final AtomicLong differing = new AtomicLong();
    private final IdWarnings idWarnings;
    private boolean summarised;

    PublishCommand(Terminal terminal) {
        this.terminal = terminal;
        idWarnings = new IdWarnings(terminal);
    }

    @Override
    public Integer call() {
        InputFiles inputs = new InputFiles(files, terminal.in);
        return feed.withClient(terminal, ClientOptions.DEFAULT_RETRY_FOR, client -> publish(inputs, client)).code;
    }

    private Exit publish(InputFiles inputs, FeedClient client) {
        boolean interactive = terminal.isInteractive();
        BatchSender sender =
                new BatchSender(client, published -> count(published, interactive), this::invalid, this::differing);
        EntryQueue queue = new EntryQueue();
        ShutdownHook onSignal = new ShutdownHook(this::summarise);
        try {
            inputs.startReadingInto(queue);
            for (List<EntryQueue.Item> batch = queue.take(); !batch.isEmpty(); batch = queue.take()) {
                batch.forEach(idWarnings::check);
                sender.send(batch);
            }
            return invalid.get() + differing.get() == 0 ? Exit.OK : Exit.BAD_ENTRY;
        } finally {
            queue.end(null);
            onSignal.cancel();
            summarise();
        }
    }

    private void count(FeedClient.Published published, boolean interactive) {
        stored.addAndGet(published.stored());
        alreadyThere.addAndGet(published.alreadyThere());
        if (interactive) {
            terminal.progress(tally() + "...");
        }
    }

    private void invalid(String message) {
        if (!skipInvalid) {
            throw new Failure(Exit.BAD_ENTRY, message);
        }
        invalid.incrementAndGet();
        terminal.tell(message);
    }

    private void differing(List<String> messages) {
        differing.addAndGet(messages.size());
        int told = skipInvalid ? messages.size() : messages.size() - 1;
        messages.subList(0, told).forEach(terminal::tell);
        if (!skipInvalid) {
            throw new Failure(Exit.BAD_ENTRY, messages.get(told));
        }
    }

    /**
     * Prints the summary once. Ctrl-C ends both ends of a pipe, so the signal and the end of the input may both call
     * this method.
     */
    private synchronized void summarise() {
        if (!summarised) {
            summarised = true;
            terminal.progress("");
            idWarnings.summarise();
            terminal.print(tally());
        }
    }

    private String tally() {
        return stored + " stored, " + alreadyThere + " already there"
                + (invalid.get() == 0 ? "" : ", " + invalid + " invalid")
                + (differing.get() == 0 ? "" : ", " + differing + " refused");
    }
}
