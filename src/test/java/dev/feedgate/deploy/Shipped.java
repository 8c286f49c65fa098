package dev.feedgate.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A file of conf/, as it is shipped but for the changes that a test states. */
record Shipped(String text) {
    static Shipped conf(String name) throws IOException {
        return new Shipped(Files.readString(Path.of("conf", name)));
    }

    /** Fails if nothing matches, so that a change to the file cannot quietly undo a test's. */
    Shipped with(String regex, String replacement) {
        Matcher match = Pattern.compile(regex).matcher(text);
        assertThat(match.find()).as("%s in the shipped file", regex).isTrue();
        return new Shipped(match.replaceAll(Matcher.quoteReplacement(replacement)));
    }

    String writeTo(Path file) throws IOException {
        return Files.writeString(file, text).toString();
    }
}
