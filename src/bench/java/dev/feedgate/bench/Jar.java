package dev.feedgate.bench;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** A build of the gateway, with the flags and settings that the command line adds for it. */
record Jar(String name, Path file, List<String> jvmFlags, Map<String, String> settings) {
    static Jar current(Options options) {
        return new Jar("gateway", options.jar.toAbsolutePath(), options.jvmFlags, options.settings);
    }

    static Jar beside(Path file) {
        String name = file.getFileName().toString().replaceFirst("\\.jar$", "").replaceAll("[^\\w.-]", "-");
        return new Jar(name.equals("gateway") ? "other" : name, file.toAbsolutePath(), List.of(), Map.of());
    }
}
