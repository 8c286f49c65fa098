package dev.feedgate.config;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** The {@code auth.keystone} section. The URL has no version at its end. */
public record KeystoneSettings(
        String url,
        Version api,
        String username,
        String password,
        @Nullable String project,
        String domain,
        String projectDomain,
        @Nullable Path caFile,
        Duration cacheFor,
        int cacheSize,
        Duration timeout,
        int maxPending) {
    private static final int MAX_CA_BYTES = 4 << 20;

    public enum Version {
        V3,
        V2
    }

    static KeystoneSettings read(Section keystone) {
        keystone.required("url");
        String domain = keystone.text("domain", "Default");
        return new KeystoneSettings(
                requireNonNull(keystone.baseUrl("url")).replaceFirst("/(v3|v2\\.0)$", ""),
                keystone.choice("api", Version.V3),
                keystone.required("username"),
                keystone.requiredSecret("password"),
                keystone.text("project"),
                domain,
                keystone.text("projectDomain", domain),
                caFile(keystone),
                keystone.duration("cacheFor", "10m", "100ms", "1d"),
                keystone.count("cacheSize", 50_000),
                keystone.duration("timeout", "4s", "100ms", "1m"),
                keystone.count("maxPending", 512));
    }

    static @Nullable Path caFile(Section keystone) {
        Path file = keystone.readableFile("caFile");
        if (file != null && !holdsCertificate(file)) {
            throw keystone.mustBe("caFile", "a PEM file of certificates, of at most 4 MiB");
        }
        return file;
    }

    private static boolean holdsCertificate(Path file) {
        try {
            return Files.size(file) <= MAX_CA_BYTES
                    && Files.readString(file, ISO_8859_1).contains("-----BEGIN CERTIFICATE-----");
        } catch (IOException unreadable) {
            return false;
        }
    }

    @Override
    public String toString() {
        return username + " at " + url;
    }
}
