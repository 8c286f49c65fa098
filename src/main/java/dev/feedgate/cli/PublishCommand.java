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
    private boolean summarised;

    PublishCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() {
        Inputs inputs = new Inputs(files, terminal.in);
        return feed.withClient(terminal, FeedOptions.PATIENCE, client -> publish(inputs, client)).code;
    }

    private Exit publish(Inputs inputs, FeedClient client) {
        boolean watched = terminal.isWatched();
        Sender sender = new Sender(client, published -> count(published, watched), this::refused);
        Backlog backlog = new Backlog();
        LastWords lastWords = new LastWords(this::summarise);
        try {
            inputs.startReadingInto(backlog);
            for (List<Backlog.Item> batch = backlog.take(); !batch.isEmpty(); batch = backlog.take()) {
                sender.send(batch);
            }
            return invalid.get() == 0 ? Exit.OK : Exit.BAD_ENTRY;
        } finally {
            backlog.end(null);
            lastWords.cancel();
            summarise();
        }
    }

    private void count(FeedClient.Published published, boolean watched) {
        stored.addAndGet(published.stored());
        alreadyThere.addAndGet(published.alreadyThere());
        if (watched) {
            terminal.progress(tally() + "...");
        }
    }

    private void refused(String message) {
        if (!skipInvalid) {
            throw new Failure(Exit.BAD_ENTRY, message);
        }
        invalid.incrementAndGet();
        terminal.tell(message);
    }

    /** Ctrl-C ends both ends of a pipe, so the signal and the end of the input may both ask for this. */
    private synchronized void summarise() {
        if (!summarised) {
            summarised = true;
            terminal.progress("");
            terminal.print(tally());
        }
    }

    private String tally() {
        return stored + " stored, " + alreadyThere + " already there"
                + (invalid.get() == 0 ? "" : ", " + invalid + " invalid");
    }
}
