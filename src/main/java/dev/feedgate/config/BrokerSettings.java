package dev.feedgate.config;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import java.net.URLDecoder;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The RabbitMQ that Keystone sends its notifications to. */
public record BrokerSettings(
        boolean tls,
        String host,
        int port,
        String virtualHost,
        String user,
        String password,
        @Nullable Path caFile,
        String exchange,
        String topic) {

    private static final Pattern URL = Pattern.compile("amqp(?<tls>s)?://(?:(?<user>[^:/@]*):(?<password>[^/]*)@)?"
            + "(?<host>\\[[0-9A-Fa-f:.]+]|[\\w.-]+)(?::(?<port>\\d{1,5}))?(?:/(?<path>[^/?#@]*))?");

    /** An empty path means the default virtual host, as it does to OpenStack. */
    static @Nullable BrokerSettings read(Section keystone, @Nullable String url) {
        Path caFile = KeystoneSettings.caFile(keystone);
        String exchange = keystone.text("exchange", "keystone");
        String topic = keystone.text("topic", "notifications");
        if (url == null) {
            return null;
        }
        Matcher parts = URL.matcher(url);
        try {
            if (parts.matches()) {
                boolean tls = parts.group("tls") != null;
                int port = Integer.parseInt(requireNonNullElse(parts.group("port"), tls ? "5671" : "5672"));
                if (port > 0 && port <= 65535) {
                    return new BrokerSettings(
                            tls,
                            parts.group("host"),
                            port,
                            decoded(parts.group("path"), "/"),
                            decoded(parts.group("user"), "guest"),
                            decoded(parts.group("password"), "guest"),
                            caFile,
                            exchange,
                            topic);
                }
            }
        } catch (IllegalArgumentException badEscape) {
            // The exception's message could quote the password, so the general message below is used.
        }
        throw keystone.bad(
                "notifications",
                "must be amqp://user:password@host:port/vhost, or amqps, with one host, and / and % percent-encoded");
    }

    private static String decoded(@Nullable String part, String fallback) {
        return part == null || part.isEmpty() ? fallback : URLDecoder.decode(part.replace("+", "%2B"), UTF_8);
    }

    @Override
    public String toString() {
        return "the broker at " + host + ":" + port;
    }
}
