package dev.feedgate.cli;

import dev.feedgate.feed.Text;
import dev.feedgate.observe.OutageLog;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Files that are loaded again when they change. It compares their contents, since a time or a notification can miss
 * the swap of a link that Kubernetes makes. It blocks, and belongs to one thread.
 */
final class WatchedFiles {
    interface Loader {
        /** Puts the files to use, or throws and changes nothing. */
        void load() throws Exception;
    }

    private static final Logger LOG = LoggerFactory.getLogger(WatchedFiles.class);
    private static final int MAX_BYTES = 32 << 20;

    private final String what;
    private final Supplier<List<Path>> files;
    private final Loader loader;
    private List<String> seen = List.of();
    private List<String> loaded = List.of();
    private List<String> refused = List.of();

    /** The first {@link #poll}s load the files whatever they hold, as they may have changed since the start read them. */
    WatchedFiles(String what, Supplier<List<Path>> files, Loader loader) {
        this.what = what;
        this.files = files;
        this.loader = loader;
    }

    /** Records the files' present contents as already loaded, so that only a later change loads them. */
    WatchedFiles inUse() {
        loaded = contents();
        return this;
    }

    /** A change counts once two polls in a row have seen it, so that a file is not taken half written. */
    void poll() {
        List<String> before = seen;
        seen = contents();
        if (seen.equals(before) && !seen.equals(loaded)) {
            load(seen);
        }
    }

    void loadNow() {
        refused = List.of();
        load(contents());
    }

    /**
     * A load that fails is tried again at each poll, since the cause may lie in another file. The failure is logged
     * only once.
     */
    private void load(List<String> contents) {
        try {
            loader.load();
            loaded = contents;
            refused = List.of();
        } catch (Exception invalid) {
            if (!contents.equals(refused)) {
                LOG.warn("Keeping the {} in use, since the files are invalid: {}", what, OutageLog.describe(invalid));
            }
            refused = contents;
        }
    }

    private List<String> contents() {
        return files.get().stream().map(WatchedFiles::hash).toList();
    }

    private static String hash(Path file) {
        try (InputStream in = Files.newInputStream(file)) {
            return Text.sha256(new String(in.readNBytes(MAX_BYTES), StandardCharsets.ISO_8859_1));
        } catch (IOException unreadable) {
            return "unreadable";
        }
    }
}
