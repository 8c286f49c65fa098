package dev.feedgate.http.exchange;

import dev.feedgate.config.HttpSettings;
import dev.feedgate.feed.Refusal;
import io.netty.util.NetUtil;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpVersion;
import io.vertx.core.net.HostAndPort;
import io.vertx.core.net.SocketAddress;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Decides how links begin. That is {@code http.publicUrl} if it is set. Otherwise it is the request's host, with the
 * scheme that a trusted proxy reports.
 */
final class BaseUrl {
    private static final Pattern PROTO = Pattern.compile("(?i)(?:^|[;,])\\s*+proto=\"?(\\w*+)");

    private BaseUrl() {}

    static String of(HttpServerRequest request, HttpSettings settings) {
        String publicUrl = settings.publicUrl();
        if (publicUrl != null) {
            return publicUrl;
        }

        String host = request.getHeader(HttpHeaders.HOST);
        if (host == null && request.authority() != null) {
            HostAndPort authority = request.authority();
            host = authority.host() + (authority.port() < 0 ? "" : ":" + authority.port());
        } else if (host == null && request.version() == HttpVersion.HTTP_1_0) {
            SocketAddress local = request.localAddress();
            host = NetUtil.toSocketAddressString(local.hostAddress(), local.port());
        }
        if (host == null || !isHost(host)) {
            throw Refusal.invalid("the Host header must hold a host name or address, and perhaps a port");
        }
        return (isSecure(request, settings) ? "https://" : "http://") + host;
    }

    private static boolean isSecure(HttpServerRequest request, HttpSettings settings) {
        String named = settings.trustedProxies().isEmpty() ? "" : forwardedScheme(request);
        boolean secure = named.equalsIgnoreCase("https");
        boolean believed = (secure || named.equalsIgnoreCase("http"))
                && ClientAddress.isFromTrustedProxy(request, settings.trustedProxies());
        return believed ? secure : settings.tls() != null;
    }

    /**
     * Returns the forwarded scheme, or empty. The first of several counts, because it is from the proxy that the client
     * reached.
     */
    private static String forwardedScheme(HttpServerRequest request) {
        String schemes = request.getHeader(Headers.FORWARDED_PROTO);
        if (schemes != null) {
            return schemes.split(",", 2)[0].strip();
        }
        if (!request.headers().contains(Headers.FORWARDED)) {
            return "";
        }
        Matcher proto = PROTO.matcher(String.join(",", request.headers().getAll(Headers.FORWARDED)));
        return proto.find() ? proto.group(1) : "";
    }

    private static boolean isHost(String host) {
        for (int i = 0; i < host.length(); i++) {
            char c = host.charAt(i);
            if (c > 'z' || !(Character.isLetterOrDigit(c) || ".-_:[]".indexOf(c) >= 0)) {
                return false;
            }
        }
        return !host.isEmpty() && host.length() <= 262;
    }
}
