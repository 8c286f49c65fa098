package dev.feedgate.bench;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** How the image runs the gateway, read from the Dockerfile so that the two cannot drift apart. */
record Image(List<String> jvmFlags, Map<String, String> environment, String warmUp) {
    static Image read(Path dockerfile) {
        try {
            String text = Files.readString(dockerfile);
            return new Image(
                    Stream.of(variable(text, "JDK_JAVA_OPTIONS").orElseThrow().split(" +"))
                            // These name files that only the image has.
                            .filter(flag -> !flag.contains("=/"))
                            .toList(),
                    variable(text, "MALLOC_ARENA_MAX")
                            .map(arenas -> Map.of("MALLOC_ARENA_MAX", arenas))
                            .orElse(Map.of()),
                    variable(text, "FEEDGATE_HTTP_WARM_UP").orElse("20s"));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static Optional<String> variable(String dockerfile, String name) {
        return Pattern.compile("(?m)^ENV " + name + "=\"?([^\"\n]*)")
                .matcher(dockerfile)
                .results()
                .map(line -> line.group(1))
                .findFirst();
    }
}
