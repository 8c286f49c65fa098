package dev.feedgate.config;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import java.net.URLDecoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A PostgreSQL URL as libpq writes it. Messages and {@link #toString} leave the password out. */
public record DatabaseUrl(
        String host,
        int port,
        String database,
        String user,
        String password,
        String sslMode,
        @Nullable Path sslRootCert) {
    private static final Pattern URL = Pattern.compile(
            "postgres(?:ql)?://(?:([^:/?]*)(?::([^/?]*))?@)?(?:\\[([0-9A-Fa-f:.]+)]|([\\w.-]+))(?::(\\d{1,5}))?(?:/([^?@]*))?(?:\\?(.*))?");
    private static final List<String> SSL_MODES =
            List.of("disable", "allow", "prefer", "require", "verify-ca", "verify-full");
    private static final List<String> PARAMETERS = List.of("sslmode", "sslrootcert", "user", "password");

    public static DatabaseUrl parse(String text) {
        Matcher url = URL.matcher(text);
        if (!url.matches()) {
            throw bad(
                    "must look like postgresql://user:password@host:5432/name, with special characters percent-encoded");
        }
        Map<String, String> parameters = parameters(requireNonNullElse(url.group(7), ""));
        String user = parameters.getOrDefault("user", decoded(url.group(1)));
        if (user.isEmpty()) {
            throw bad("names no user");
        }
        int port = url.group(5) == null ? 5432 : Integer.parseInt(url.group(5));
        if (port < 1 || port > 65535) {
            throw bad("must have a port from 1 to 65535");
        }
        String sslMode = parameters.getOrDefault("sslmode", "prefer");
        if (!SSL_MODES.contains(sslMode)) {
            throw bad("must have an sslmode out of " + SSL_MODES);
        }
        String rootCert = parameters.get("sslrootcert");
        if (rootCert != null && !Files.isReadable(Path.of(rootCert))) {
            throw bad("has an sslrootcert that cannot be read: " + rootCert);
        }
        String database = decoded(url.group(6));
        return new DatabaseUrl(
                requireNonNullElse(url.group(3), url.group(4)),
                port,
                database.isEmpty() ? user : database,
                user,
                parameters.getOrDefault("password", decoded(url.group(2))),
                sslMode,
                rootCert == null ? null : Path.of(rootCert));
    }

    private static Map<String, String> parameters(String query) {
        Map<String, String> parameters = new HashMap<>();
        for (String pair : query.split("&", -1)) {
            String[] parts = pair.split("=", 2);
            if (parts.length == 2 && PARAMETERS.contains(parts[0])) {
                parameters.put(parts[0], decoded(parts[1]));
            } else if (!pair.isEmpty()) {
                throw bad("has an unknown parameter; allowed: " + String.join(", ", PARAMETERS));
            }
        }
        return parameters;
    }

    private static String decoded(@Nullable String part) {
        try {
            return part == null ? "" : URLDecoder.decode(part.replace("+", "%2B"), UTF_8);
        } catch (IllegalArgumentException e) {
            throw bad("holds a % that starts no escape; write it as %25");
        }
    }

    private static StartupException bad(String problem) {
        return new StartupException("database.url " + problem);
    }

    @Override
    public String toString() {
        return host + ":" + port + "/" + database;
    }
}
