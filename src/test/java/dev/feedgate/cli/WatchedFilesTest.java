package dev.feedgate.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.feedgate.support.LogCapture;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class WatchedFilesTest {
    @TempDir
    Path folder;

    @Test
    void aChangeIsLoadedOnceItHasStoppedAndABadOneIsLoggedOnce() throws IOException {
        Path file = Files.writeString(folder.resolve("file"), "old");
        List<String> loaded = new ArrayList<>();
        WatchedFiles watched =
                new WatchedFiles("words", () -> List.of(file), () -> loaded.add(Files.readString(file))).inUse();
        for (String text : List.of("old", "old", "", "n", "new", "new", "new")) {
            Files.writeString(file, text);
            watched.poll();
        }
        assertThat(loaded).containsExactly("new");

        try (LogCapture log = new LogCapture()) {
            Files.delete(file);
            IntStream.range(0, 4).forEach(time -> watched.poll());
            assertThat(log.containing("Keeping the words")).hasSize(1);
        }
    }
}
