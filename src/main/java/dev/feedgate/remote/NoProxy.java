package dev.feedgate.remote;

import io.netty.util.NetUtil;
import java.math.BigInteger;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The servers that are called without a proxy: those that {@code no_proxy} lists, and loopback. No name is looked up.
 *
 * <p>The variable has no standard, so this class takes what curl and Go take. Items are separated by commas or spaces.
 * An item is {@code *}, a domain (which includes its subdomains, and may begin with {@code .} or {@code *.}), an IP
 * address, or a network such as {@code 10.0.0.0/8}. A domain or an address may have a port. Other items match nothing.
 */
final class NoProxy {
    private static final String LOOPBACK = "localhost,127.0.0.0/8,::1";
    private static final Pattern WITH_PORT = Pattern.compile("(\\[.*]|[^:]*):(\\d{1,5})");
    private static final Pattern NETWORK = Pattern.compile("(.*)/(\\d{1,3})");

    private final List<String> items;

    NoProxy(String variable) {
        items = Stream.of((LOOPBACK + "," + variable).toLowerCase(Locale.ROOT).split("[,\\s]+"))
                .toList();
    }

    /** @param host a name or an IP address */
    boolean covers(String host, int port) {
        String name = bare(host.toLowerCase(Locale.ROOT));
        return items.stream().anyMatch(item -> {
            Matcher withPort = WITH_PORT.matcher(item);
            return withPort.matches()
                    ? Integer.parseInt(withPort.group(2)) == port && matches(withPort.group(1), name)
                    : matches(item, name);
        });
    }

    private static boolean matches(String item, String host) {
        if (item.equals("*")) {
            return true;
        }
        byte[] address = address(host);
        if (address != null) {
            Matcher network = NETWORK.matcher(item);
            return network.matches()
                    ? sharePrefix(address(network.group(1)), address, Integer.parseInt(network.group(2)))
                    : sharePrefix(address(item), address, 8 * address.length);
        }
        String domain = bare(item).replaceFirst("^\\*?\\.", "");
        return !domain.isEmpty() && (host.equals(domain) || host.endsWith("." + domain));
    }

    private static boolean sharePrefix(byte @Nullable [] network, byte[] address, int bits) {
        int hostBits = 8 * address.length - bits;
        return network != null
                && network.length == address.length
                && hostBits >= 0
                && new BigInteger(1, network).xor(new BigInteger(1, address)).bitLength() <= hostBits;
    }

    /** Null if the text is not an IP address. */
    private static byte @Nullable [] address(String text) {
        String bare = bare(text);
        return bare.matches("[0-9a-f:.]+") ? NetUtil.createByteArrayFromIpAddressString(bare) : null;
    }

    /** Removes the brackets of an IPv6 address, and the dot that may end a name. */
    private static String bare(String host) {
        return host.replaceAll("^\\[|]$|\\.$", "");
    }
}
