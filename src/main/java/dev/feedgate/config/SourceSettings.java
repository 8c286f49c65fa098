package dev.feedgate.config;

import static java.util.Objects.requireNonNull;

import dev.feedgate.feed.Text;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One item of {@code sources}.
 *
 * @param tenants the tenants whose feeds show all of the source's entries
 * @param pollEvery zero for a source that is not {@linkplain #isPolled polled}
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

    /**
     * An issuer that posts logout tokens to the gateway (OpenID Connect Back-Channel Logout).
     *
     * @param issuer the {@code url} of one of {@code auth.issuers}
     * @param clients the clients whose logout tokens count
     * @param sessionsOnly whether a logout that names a session spares the user's other tokens
     */
    public record Backchannel(String issuer, List<String> clients, boolean sessionsOnly) implements Server {}

    /** Whether the gateway fetches the source's events. A back-channel source is sent them instead. */
    public boolean isPolled() {
        return !(server instanceof Backchannel);
    }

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
        if (server instanceof Backchannel backchannel
                && auth.issuers().stream().noneMatch(issuer -> issuer.url().equals(backchannel.issuer()))) {
            throw new StartupException("the source " + name + " has the backchannel.issuer "
                    + Text.quoted(backchannel.issuer()) + ", which is not exactly the url of one of auth.issuers");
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
        Server backchannel = source.optionalSection("backchannel", SourceSettings::backchannel);
        List<Server> servers = Stream.of(keycloak, keystone, backchannel)
                .filter(Objects::nonNull)
                .toList();
        if (servers.size() != 1) {
            throw source.bad("keycloak", "or keystone or backchannel is required, and only one of them");
        }
        if (backchannel != null && source.text("pollEvery") != null) {
            throw source.bad("pollEvery", "does not go with backchannel, which is not polled");
        }
        Duration pollEvery = backchannel == null ? source.duration("pollEvery", "1s", "10ms", "1h") : Duration.ZERO;
        return new SourceSettings(name, servers.get(0), names(source, "tenants"), pollEvery);
    }

    /** Reads a list of names that entries will hold. */
    private static List<String> names(Section section, String key) {
        List<String> names = section.texts(key, List.of());
        for (String name : names) {
            if (name.length() > Text.MAX_NAME || name.chars().anyMatch(Character::isISOControl)) {
                throw section.bad(key, "must each be one line of at most 255 characters");
            }
        }
        return names;
    }

    private static Server backchannel(Section backchannel) {
        String issuer = backchannel.required("issuer");
        List<String> clients = names(backchannel, "clients").stream().distinct().toList();
        if (clients.isEmpty()) {
            throw backchannel.bad("clients", "must name at least one client whose logout tokens count");
        }
        return new Backchannel(issuer, clients, backchannel.flag("sessionsOnly", false));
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

    /** Reads a secret from {@code key}, or from the file that {@code keyFile} names. */
    static @Nullable String secret(Section section, String key) {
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
            // An unreadable file gets the same message as an empty one.
        }
        throw section.mustBe(key + "File", "a file that holds just the secret, in UTF-8");
    }
}
