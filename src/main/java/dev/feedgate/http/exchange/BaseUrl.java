package dev.feedgate.http.exchange;

import dev.feedgate.config.HttpSettings;
import dev.feedgate.feed.Refusal;
import io.netty.util.NetUtil;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpVersion;
import io.vertx.core.net.HostAndPort;
import io.vertx.core.net.SocketAddress;

/** Where links start: at {@code http.publicUrl}, or else at the host that the request names. */
final class BaseUrl {
    private BaseUrl() {}

    static String of(HttpServerRequest request, HttpSettings settings) {
        String publicUrl = settings.publicUrl();
        if (publicUrl != null) {
            return publicUrl;
        }

        String scheme = request.isSSL() ? "https://" : "http://";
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
        return scheme + host;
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
