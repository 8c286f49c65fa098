package dev.feedgate.cli;

import dev.feedgate.config.Settings;
import java.nio.file.Path;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The {@code --config} option. */
final class ConfigOption {
    @Option(
            names = {"-c", "--config"},
            paramLabel = "FILE",
            description = "The YAML configuration. FEEDGATE_* variables override it, and can do without it.")
    private @Nullable Path file;

    Settings load(Map<String, String> environment) {
        return file == null ? Settings.parse("", environment) : Settings.load(file, environment);
    }
}
