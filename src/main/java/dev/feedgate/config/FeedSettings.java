package dev.feedgate.config;

import dev.feedgate.feed.MessageType;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;

/** The {@code feed} section, with the built-in message types and then the operator's. */
public record FeedSettings(Duration retention, boolean listedTenants, List<MessageType> messageTypes) {

    /** @param folder the configuration's own, where a file that is not in the working directory is looked for */
    static FeedSettings read(Section feed, Path folder) {
        List<Path> files = feed.texts("messageTypes", List.of()).stream()
                .map(name -> Files.exists(Path.of(name)) ? Path.of(name) : folder.resolve(name))
                .toList();
        return new FeedSettings(
                feed.duration("retention", "3d", "100ms", "36500d"),
                feed.flag("listedTenants", true),
                MessageTypeFiles.load(files, warning -> feed.warn("messageTypes", warning)));
    }
}
