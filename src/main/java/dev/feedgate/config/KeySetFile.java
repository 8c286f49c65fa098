package dev.feedgate.config;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;

/** Reads an issuer's {@code jwksFile}, both when the settings are loaded and whenever its keys are fetched. */
public final class KeySetFile {
    public static final int MAX_BYTES = 1 << 20;

    private KeySetFile() {}

    /**
     * Blocks, and returns an object whose {@code keys} is an array.
     *
     * @throws StartupException with the file's name and what is wrong with it
     */
    public static JsonNode read(Path file) {
        byte[] bytes;
        try (InputStream in = Files.newInputStream(file)) {
            bytes = in.readNBytes(MAX_BYTES + 1);
        } catch (IOException unreadable) {
            throw new StartupException(file + " cannot be read: " + unreadable);
        }
        if (bytes.length > MAX_BYTES) {
            throw new StartupException(file + " is larger than 1 MiB");
        }
        try {
            JsonNode keySet = BoundedJson.parse(bytes);
            if (!keySet.path("keys").isArray()) {
                throw new StartupException(
                        file + " has no list named keys" + Slips.nearLine(new String(bytes, UTF_8), 1));
            }
            return keySet;
        } catch (BoundedJson.Unreadable unreadable) {
            throw new StartupException(
                    file + " " + unreadable.getMessage() + Slips.nearLine(new String(bytes, UTF_8), unreadable.line()));
        }
    }
}
