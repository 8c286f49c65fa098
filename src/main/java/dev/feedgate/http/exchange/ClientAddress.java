package dev.feedgate.http.exchange;

import io.netty.handler.ipfilter.IpSubnetFilterRule;
import io.netty.util.NetUtil;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpServerRequest;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds who sent a request. A forwarding header is believed only as far back as trusted proxies wrote it. */
final class ClientAddress {
    private static final Pattern FOR = Pattern.compile("(?i)(?:^|;)\\s*for=\"?([^\";]*)");
    private static final Pattern WITH_PORT = Pattern.compile("^(?:\\[(.*)]|([\\d.]+))(?::[\\w.-]+)?$");

    private ClientAddress() {}

    static boolean isFromTrustedProxy(HttpServerRequest request, List<IpSubnetFilterRule> trusted) {
        InetAddress peer = peer(request);
        return peer != null && isTrusted(peer, trusted);
    }

    static String of(HttpServerRequest request, List<IpSubnetFilterRule> trusted) {
        InetAddress client = peer(request);
        if (client == null) {
            return "unknown";
        }
        List<String> hops = hops(request.headers());
        for (int i = hops.size() - 1; i >= 0 && isTrusted(client, trusted); i--) {
            InetAddress before = parse(hops.get(i));
            if (before == null) {
                break;
            }
            client = before;
        }
        return name(client);
    }

    private static @Nullable InetAddress peer(HttpServerRequest request) {
        return request.remoteAddress() == null
                ? null
                : NetUtil.createInetAddressFromIpAddressString(
                        request.remoteAddress().hostAddress());
    }

    /**
     * Returns the forwarded addresses. X-Forwarded-For takes precedence, because most proxies append to that header but
     * pass on a Forwarded header that the client may have forged.
     */
    private static List<String> hops(MultiMap headers) {
        if (headers.contains("X-Forwarded-For")) {
            return List.of(String.join(",", headers.getAll("X-Forwarded-For")).split(",", -1));
        }
        return Stream.of(String.join(",", headers.getAll("Forwarded")).split(",", -1))
                .map(FOR::matcher)
                .map(element -> element.find() ? element.group(1) : "")
                .toList();
    }

    /** Reads an IP address, with or without a port. Never looks up a name. */
    private static @Nullable InetAddress parse(String text) {
        return NetUtil.createInetAddressFromIpAddressString(
                WITH_PORT.matcher(text.strip()).replaceFirst("$1$2"));
    }

    private static boolean isTrusted(InetAddress address, List<IpSubnetFilterRule> trusted) {
        return trusted.stream().anyMatch(subnet -> subnet.matches(new InetSocketAddress(address, 0)));
    }

    /** Names a client. An IPv6 client is named by its /64, because one client commonly owns all of those addresses. */
    private static String name(InetAddress address) {
        byte[] bytes = address.getAddress();
        if (bytes.length == 4) {
            return address.getHostAddress();
        }
        Arrays.fill(bytes, 8, 16, (byte) 0);
        return NetUtil.bytesToIpAddress(bytes) + "/64";
    }
}
