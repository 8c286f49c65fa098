package dev.feedgate.cli;

import static java.util.Objects.requireNonNullElse;

import dev.feedgate.feed.Refusal;
import dev.feedgate.format.Splitter;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;

/** The files that {@code publish} was given, read in order on a thread of their own. */
final class InputFiles {
    private static final String STANDARD_INPUT = "-";

    private final List<String> names;
    private final InputStream standardInput;

    /** Fails at once for a mistyped file name, before anything is sent. */
    InputFiles(List<String> names, InputStream standardInput) {
        this.names = names;
        this.standardInput = standardInput;
        for (String name : names) {
            if (name.matches("https?://.*")) {
                throw new Failure(Exit.USAGE, "the feed's URL comes first, and then the files");
            }
            Path file = Path.of(name);
            if (!name.equals(STANDARD_INPUT) && (!Files.isReadable(file) || Files.isDirectory(file))) {
                String reason = Files.isDirectory(file)
                        ? "it is a folder"
                        : Files.exists(file) ? "permission denied" : "no such file";
                throw new Failure(Exit.FAILED, "cannot read " + name + ": " + reason);
            }
        }
    }

    void startReadingInto(EntryQueue queue) {
        Thread reader = new Thread(
                () -> {
                    names.forEach(name -> read(name, queue));
                    queue.end(null);
                },
                "input");
        reader.setUncaughtExceptionHandler((thread, failure) -> queue.end(Failure.of(failure)));
        // The reader may be blocked on a pipe when the sending fails, and must not keep the process alive.
        reader.setDaemon(true);
        reader.start();
    }

    private void read(String name, EntryQueue queue) {
        String shown = name.equals(STANDARD_INPUT) ? "standard input" : name;
        AtomicLong number = new AtomicLong();
        try (InputStream file = name.equals(STANDARD_INPUT) ? null : Files.newInputStream(Path.of(name))) {
            Splitter.split(
                    requireNonNullElse(file, standardInput),
                    (entry, line) -> queue.add(new EntryQueue.Item(
                            entry, shown + ": line " + line + ", entry " + number.incrementAndGet())));
        } catch (IOException e) {
            throw Failure.cannot("read " + shown, e);
        } catch (Refusal refusal) {
            throw new Failure(Exit.BAD_ENTRY, shown + ": " + refusal.getMessage());
        }
    }
}
