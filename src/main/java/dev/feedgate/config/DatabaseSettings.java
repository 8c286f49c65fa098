package dev.feedgate.config;

import java.nio.file.Path;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** The {@code database} section. Without a URL, the database is embedded. */
public record DatabaseSettings(
        @Nullable DatabaseUrl url,
        Path embeddedDir,
        Duration timeout,
        int readConnections,
        int maxQueuedReads,
        int maxQueuedWrites,
        boolean notifications,
        Duration checkEvery,
        boolean transactionPooling) {

    static DatabaseSettings read(Section database) {
        String url = database.secret("url");
        boolean transactionPooling = database.flag("transactionPooling", false);
        return new DatabaseSettings(
                url == null ? null : DatabaseUrl.parse(url),
                Path.of(database.text("embeddedDir", "data")),
                database.duration("timeout", "5s", "200ms", "1m"),
                database.integer("readConnections", 2, 1, 64),
                database.count("maxQueuedReads", 20_000),
                database.count("maxQueuedWrites", 20_000),
                database.flag("notifications", true) && !transactionPooling,
                database.duration("checkEvery", "200ms", "10ms", "500ms"),
                transactionPooling);
    }
}
