package dev.feedgate.config;

import static java.util.Objects.requireNonNull;

import dev.feedgate.feed.Text;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One item of {@code sources}.
 *
 * @param tenants those who see all of its entries
 */
public record SourceSettings(String name, Server server, List<String> tenants, Duration pollEvery) {
    private static final int MAX_SECRET_BYTES = 64 << 10;

    public sealed interface Server {}

    public record Keycloak(
            String url,
            String realm,
            String clientId,
            String clientSecret,
            @Nullable Path caFile) implements Server {
        @Override
        public String toString() {
            return "the realm " + realm + " at " + url;
        }
    }

    /** The server and the service user are those of {@code auth.keystone}. */
    public record Keystone(@Nullable BrokerSettings notifications) implements Server {}

    static List<SourceSettings> readAll(Section root) {
        List<SourceSettings> sources = root.sections("sources", SourceSettings::read);
        Set<String> names = new HashSet<>();
        for (SourceSettings source : sources) {
            if (!names.add(source.name)) {
                throw root.bad("sources", "has two with the name " + Text.quoted(source.name));
            }
        }
        return sources;
    }

    void requireServer(AuthSettings auth) {
        KeystoneSettings keystone = auth.keystone();
        if (server instanceof Keystone && (keystone == null || keystone.api() != KeystoneSettings.Version.V3)) {
            throw new StartupException(
                    "the source " + name + " needs auth.keystone, with api v3, for its server and its service user");
        }
    }

    private static SourceSettings read(Section source) {
        String name = source.required("name");
        if (!name.matches("[A-Za-z0-9][\\w.-]{0,63}")) {
            throw source.mustBe("name", "at most 64 letters, digits, dots, dashes and underscores");
        }
        Server keycloak = source.optionalSection("keycloak", SourceSettings::keycloak);
        Server keystone = source.keys().contains("keystone")
                ? source.section("keystone", SourceSettings::keystone)
                : source.optionalSection("keystone", SourceSettings::keystone);
        if ((keycloak == null) == (keystone == null)) {
            throw source.bad("keycloak", "or keystone is required, and not both");
        }
        List<String> tenants = source.texts("tenants", List.of());
        for (String tenant : tenants) {
            if (tenant.length() > Text.MAX_NAME || tenant.chars().anyMatch(Character::isISOControl)) {
                throw source.bad("tenants", "must each be one line of at most 255 characters");
            }
        }
        return new SourceSettings(
                name,
                requireNonNull(keycloak == null ? keystone : keycloak),
                tenants,
                source.duration("pollEvery", "1s", "10ms", "1h"));
    }

    private static Server keycloak(Section keycloak) {
        keycloak.required("url");
        String url = requireNonNull(keycloak.baseUrl("url"));
        if (url.matches("https?://[^/]+/(.*/)?realms/[^/]+")) {
            throw keycloak.mustBe("url", "the server's address without /realms/ and the realm");
        }
        String realm = keycloak.required("realm");
        String clientId = keycloak.required("clientId");
        String secret = secret(keycloak, "clientSecret");
        if (secret == null) {
            throw keycloak.bad("clientSecret", "or clientSecretFile is required");
        }
        return new Keycloak(url, realm, clientId, secret, KeystoneSettings.caFile(keycloak));
    }

    private static Server keystone(Section keystone) {
        return new Keystone(BrokerSettings.read(keystone, secret(keystone, "notifications")));
    }

    /** From the key itself, or from the file that the key with {@code File} at its end names. */
    private static @Nullable String secret(Section section, String key) {
        String given = section.secret(key);
        Path file = section.readableFile(key + "File");
        if (file == null) {
            return given;
        }
        if (given != null) {
            throw section.bad(key, "and " + key + "File exclude each other");
        }
        try {
            String secret = Files.size(file) > MAX_SECRET_BYTES
                    ? ""
                    : Files.readString(file).replaceFirst("^\uFEFF", "").strip();
            if (!secret.isEmpty()) {
                Slips.inSecret(secret).ifPresent(slip -> section.warn(key + "File", "names a secret that " + slip));
                return secret;
            }
        } catch (IOException unreadable) {
            // Gets the same message as an empty file.
        }
        throw section.mustBe(key + "File", "a file that holds just the secret, in UTF-8");
    }
}
