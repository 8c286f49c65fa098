package dev.feedgate.cli;

import dev.feedgate.config.Settings;
import dev.feedgate.config.StartupException;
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

    @Nullable
    Path file() {
        return file;
    }

    Settings load(Map<String, String> environment) {
        if (file != null) {
            return Settings.load(file, environment);
        }
        try {
            return Settings.parse("", environment);
        } catch (StartupException e) {
            throw new StartupException(e.getMessage() + " (without --config FILE, only FEEDGATE_ variables are read)");
        }
    }
}
