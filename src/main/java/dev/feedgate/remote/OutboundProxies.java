package dev.feedgate.remote;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.vertx.core.net.ProxyOptions;
import io.vertx.core.net.ProxyType;
import java.net.URLDecoder;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Chooses the proxy for a call by {@code https_proxy}, {@code http_proxy} and {@code no_proxy}. Each variable may also
 * be written in capitals, and the lower-case one wins. Any thread may call this class.
 */
final class OutboundProxies {
    static final OutboundProxies OF_PROCESS = new OutboundProxies(System.getenv());

    private static final Logger LOG = LoggerFactory.getLogger(OutboundProxies.class);
    private static final int MAX_LOGGED = 100;
    private static final Pattern PROXY_URL = Pattern.compile("(?i)(?:(?<scheme>http|socks5h?)://)?(?!\\w+://)"
            + "(?:(?<user>[^:]*)(?::(?<password>.*))?@)?"
            + "(?<host>\\[[0-9a-f:.]+]|[\\w.-]+)(?::(?<port>\\d{1,5}))?/?");

    private final Map<String, String> environment;
    private final NoProxy exceptions;
    private final Set<String> loggedServers = ConcurrentHashMap.newKeySet();

    OutboundProxies(Map<String, String> environment) {
        this.environment = environment;
        this.exceptions = new NoProxy(variable("no_proxy"));
    }

    /**
     * Null if the server is to be called directly.
     *
     * @throws RemoteFailure if the variable that applies is malformed
     */
    @Nullable
    ProxyOptions forServer(boolean https, String host, int port) {
        String name = https ? "https_proxy" : "http_proxy";
        String url = variable(name);
        if (url.isEmpty() || exceptions.covers(host, port)) {
            return null;
        }
        ProxyOptions proxy;
        try {
            proxy = parse(url);
        } catch (IllegalArgumentException malformed) {
            // The value can hold a password, so the message does not repeat it.
            throw new RemoteFailure(
                    "the variable " + name + " must look like http://[user:password@]host:port, or socks5://...");
        }
        if (loggedServers.size() < MAX_LOGGED && loggedServers.add(host + ":" + port)) {
            LOG.info(
                    "Calls to {}:{} go through the proxy {}:{} of {}; list the server in no_proxy to call it directly",
                    host,
                    port,
                    proxy.getHost(),
                    proxy.getPort(),
                    name);
        }
        return proxy;
    }

    private String variable(String name) {
        String value = environment.getOrDefault(name, "").strip();
        return value.isEmpty()
                ? environment.getOrDefault(name.toUpperCase(Locale.ROOT), "").strip()
                : value;
    }

    private static ProxyOptions parse(String url) {
        Matcher parts = PROXY_URL.matcher(url);
        if (!parts.matches()) {
            throw new IllegalArgumentException();
        }
        boolean http = requireNonNullElse(parts.group("scheme"), "http").equalsIgnoreCase("http");
        ProxyOptions proxy = new ProxyOptions()
                .setType(http ? ProxyType.HTTP : ProxyType.SOCKS5)
                .setHost(parts.group("host").replaceAll("[\\[\\]]", ""))
                .setPort(Integer.parseInt(requireNonNullElse(parts.group("port"), http ? "80" : "1080")));
        if (parts.group("user") != null) {
            proxy.setUsername(decoded(parts.group("user")))
                    .setPassword(decoded(requireNonNullElse(parts.group("password"), "")));
        }
        return proxy;
    }

    /** URLDecoder is made for forms, where a plus sign means a space. In a URL's user and password it does not. */
    private static String decoded(String text) {
        return URLDecoder.decode(text.replace("+", "%2B"), UTF_8);
    }
}
