package dev.feedgate.cli;

import dev.feedgate.config.Settings;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The {@code --config} option. */
final class ConfigOption {
    @Option(
            names = {"-c", "--config"},
            paramLabel = "FILE",
            description = "The YAML configuration. FEEDGATE_* variables override it, and can do without it.")
    private @Nullable Path file;

    Settings load() {
        return file == null ? Settings.parse("", System.getenv()) : Settings.load(file, System.getenv());
    }
}
