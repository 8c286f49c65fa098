package dev.feedgate.config;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.feedgate.feed.Text;
import java.net.URLDecoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A PostgreSQL URL taken apart into libpq's parameters: its user, password, hosts, ports and database are parameters
 * too. A password that lacks its percent-encoding can end up in any part, so messages repeat no value.
 */
final class LibpqParameters {
    private static final Pattern SCHEME = Pattern.compile("postgres(?:ql)?://");
    private static final Pattern HOST = Pattern.compile("(?:\\[([^]]+)]|([^:\\[\\]]*))(?::(\\d*))?");

    /** The parameters that {@link DatabaseUrl} reads. */
    private static final Set<String> SUPPORTED = words("""
            host hostaddr port dbname user password connect_timeout client_encoding options application_name
            fallback_application_name keepalives keepalives_idle keepalives_interval keepalives_count tcp_user_timeout
            sslmode sslrootcert sslcert sslkey sslcertmode sslnegotiation sslsni sslcompression channel_binding
            ssl_min_protocol_version ssl_max_protocol_version gssencmode target_session_attrs load_balance_hosts""");

    /** The other parameters of libpq, which the driver cannot support. */
    private static final Set<String> UNSUPPORTED = words("""
            passfile service servicefile replication require_auth requirepeer requiressl sslpassword sslcrl sslcrldir
            sslkeylogfile krbsrvname gsslib gssdelegation scram_client_key scram_server_key min_protocol_version
            max_protocol_version oauth_issuer oauth_client_id oauth_client_secret oauth_scope""");

    /**
     * Finds where the path or the query begins. A question mark counts only before a supported parameter, since any
     * other may be part of a password.
     */
    private static final Pattern PATH_OR_QUERY = Pattern.compile("/|\\?(" + String.join("|", SUPPORTED) + ")=|$");

    private final Map<String, String> values = new HashMap<>();

    LibpqParameters(String url) {
        Matcher scheme = SCHEME.matcher(url);
        if (!scheme.lookingAt()) {
            throw malformed();
        }
        String rest = url.substring(scheme.end());
        int at = rest.lastIndexOf(
                '@',
                PATH_OR_QUERY.matcher(rest).results().findFirst().orElseThrow().start());
        if (at >= 0) {
            String[] login = rest.substring(0, at).split(":", 2);
            values.put("user", decoded(login[0]));
            values.put("password", login.length == 2 ? decoded(login[1]) : "");
        }
        String[] addressAndQuery = rest.substring(at + 1).split("\\?", 2);
        readAddress(addressAndQuery[0]);
        if (addressAndQuery.length == 2) {
            readQuery(addressAndQuery[1]);
        }
    }

    /** An empty value counts as absent. */
    @Nullable
    String text(String name) {
        String value = values.get(name);
        return value == null || value.isEmpty() ? null : value;
    }

    String text(String name, String fallback) {
        String value = text(name);
        return value == null ? fallback : value;
    }

    /** The items between commas, empty ones too. */
    List<String> list(String name) {
        String value = text(name);
        return value == null ? List.of() : List.of(value.split(",", -1));
    }

    String choice(String name, String fallback, String... allowed) {
        String value = values.getOrDefault(name, fallback);
        if (!List.of(allowed).contains(value)) {
            throw bad("has a value of " + name + " that is not supported; allowed: " + String.join(", ", allowed));
        }
        return value;
    }

    /**
     * Returns zero for a parameter that is absent or negative. In libpq, all three mean "no limit" or "the system's
     * default".
     */
    int number(String name) {
        String value = text(name, "0").strip();
        if (!value.matches("-?\\d{1,9}")) {
            throw bad("must have a whole number as " + name);
        }
        return Math.max(0, Integer.parseInt(value));
    }

    @Nullable
    Path file(String name) {
        String value = text(name);
        if (value != null && !Files.isReadable(Path.of(value))) {
            throw bad("has an " + name + " that cannot be read: " + value);
        }
        return value == null ? null : Path.of(value);
    }

    static StartupException bad(String problem) {
        return new StartupException("database.url " + problem);
    }

    static StartupException malformed() {
        return bad("must look like postgresql://user:password@host:5432/name, with special characters percent-encoded");
    }

    private void readAddress(String address) {
        if (address.contains("@")) {
            throw malformed();
        }
        String[] hostsAndName = address.split("/", 2);
        List<String> hosts = new ArrayList<>();
        List<String> ports = new ArrayList<>();
        for (String each : hostsAndName[0].split(",", -1)) {
            Matcher host = HOST.matcher(each);
            if (!host.matches()) {
                throw malformed();
            }
            hosts.add(decoded(host.group(1) == null ? host.group(2) : host.group(1)));
            ports.add(host.group(3) == null ? "" : host.group(3));
        }
        values.put("host", String.join(",", hosts));
        values.put("port", String.join(",", ports));
        values.put("dbname", hostsAndName.length == 2 ? decoded(hostsAndName[1]) : "");
    }

    private void readQuery(String query) {
        boolean afterPassword = false;
        for (String pair : query.split("&", -1)) {
            String[] parts = pair.split("=", 2);
            String name = decoded(parts[0]);
            if (pair.equals("ssl=true")) {
                values.put("sslmode", "require");
            } else if (SUPPORTED.contains(name) && parts.length == 2) {
                values.put(name, decoded(parts[1]));
            } else if (!pair.isEmpty()) {
                throw refused(name, afterPassword || query.indexOf('@', query.indexOf(pair)) >= 0);
            }
            afterPassword |= name.equals("password");
        }
    }

    /** @param perhapsPassword whether the name could be the rest of a password with an unencoded ? or ampersand */
    private static StartupException refused(String name, boolean perhapsPassword) {
        if (SUPPORTED.contains(name)) {
            return bad("has the parameter " + name + " without a value");
        }
        if (UNSUPPORTED.contains(name)) {
            return bad("has the parameter " + name + ", which is not supported");
        }
        boolean safeToShow = name.matches("[\\w.;-]{1,40}") && (!perhapsPassword || resemblesParameter(name));
        return bad("has an unknown parameter"
                + (safeToShow ? ", " + name : ", or a password that is not percent-encoded") + "; allowed: "
                + String.join(", ", SUPPORTED.stream().sorted().toList()));
    }

    private static boolean resemblesParameter(String name) {
        return name.matches("[a-z_]+")
                && SUPPORTED.stream()
                        .anyMatch(known -> !known.equals("password") && known.regionMatches(0, name, 0, 5));
    }

    private static String decoded(String part) {
        String text;
        try {
            text = URLDecoder.decode(part.replace("+", "%2B"), UTF_8);
        } catch (IllegalArgumentException e) {
            throw bad("holds a % that starts no escape; write it as %25");
        }
        if (text.contains("\0")) {
            throw bad("holds %00, which PostgreSQL cannot take");
        }
        return text;
    }

    private static Set<String> words(String text) {
        return Set.copyOf(Text.words(text));
    }
}
