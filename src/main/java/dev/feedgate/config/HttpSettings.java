package dev.feedgate.config;

import static java.util.Objects.requireNonNull;

import dev.feedgate.feed.Text;
import io.netty.handler.ipfilter.IpFilterRuleType;
import io.netty.handler.ipfilter.IpSubnetFilterRule;
import io.netty.util.NetUtil;
import java.net.InetAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The {@code http} section. */
public record HttpSettings(
        String host,
        int port,
        @Nullable String publicUrl,
        boolean requireAccept,
        boolean ui,
        @Nullable Tls tls,
        List<IpSubnetFilterRule> trustedProxies,
        Duration warmUp,
        Duration drainDelay,
        Duration drainTimeout,
        Duration idleTimeout,
        Duration bodyTimeout,
        Duration sendTimeout,
        int maxConnections,
        int maxUrlSize,
        int maxHeaderSize,
        long cacheMemory,
        long recentMemory,
        long sendMemory,
        long uploadMemory) {

    public record Tls(Path certificate, Path key) {}

    /** @param takesJwts whether the limit on a request's headers must leave room for a JWT */
    static HttpSettings read(Section http, boolean takesJwts) {
        long heap = Runtime.getRuntime().maxMemory();
        return new HttpSettings(
                http.text("host", "127.0.0.1"),
                http.integer("port", 8080, 0, 65535),
                http.baseUrl("publicUrl"),
                http.flag("requireAccept", false),
                http.flag("ui", true),
                http.optionalSection("tls", tls -> new Tls(pem(tls, "certificate"), pem(tls, "key"))),
                http.texts("trustedProxies", List.of()).stream()
                        .map(each -> subnet(http, each))
                        .toList(),
                http.duration("warmUp", "0s", "0s", "10m"),
                http.duration("drainDelay", "0s", "0s", "1h"),
                http.duration("drainTimeout", "15s", "1s", "1h"),
                http.duration("idleTimeout", "75s", "2s", "1d"),
                http.duration("bodyTimeout", "30s", "100ms", "1h"),
                http.duration("sendTimeout", "30s", "100ms", "1h"),
                http.count("maxConnections", 30_000),
                (int) http.bytes("maxUrlSize", 32 << 10, 1 << 10, 1 << 20),
                maxHeaderSize(http, takesJwts ? IssuerSettings.MAX_TOKEN_BYTES : 0),
                http.bytes("cacheMemory", heap / 4, 0, heap),
                http.bytes("recentMemory", Math.min(heap / 8, 128 << 20), 0, heap),
                http.bytes("sendMemory", heap / 3, 1, heap),
                http.bytes("uploadMemory", heap / 12, 1, heap));
    }

    private static int maxHeaderSize(Section http, int forToken) {
        int bytes = (int) http.bytes("maxHeaderSize", (16 << 10) + forToken, 1 << 10, 1 << 20);
        if (bytes <= forToken) {
            http.warn("maxHeaderSize", "leaves no room for a JWT of 16 KiB");
        }
        return bytes;
    }

    private static Path pem(Section tls, String key) {
        tls.required(key);
        return requireNonNull(tls.readableFile(key));
    }

    private static IpSubnetFilterRule subnet(Section http, String text) {
        String[] parts = text.split("/", 2);
        InetAddress address = NetUtil.createInetAddressFromIpAddressString(parts[0]);
        if (address != null && (parts.length == 1 || parts[1].matches("\\d{1,3}"))) {
            int bits = address.getAddress().length * 8;
            int prefix = parts.length == 1 ? bits : Integer.parseInt(parts[1]);
            if (prefix <= bits) {
                return new IpSubnetFilterRule(address, prefix, IpFilterRuleType.ACCEPT);
            }
        }
        throw http.bad(
                "trustedProxies", "must hold IP addresses or ranges such as 10.0.0.0/8, not " + Text.quoted(text));
    }
}
