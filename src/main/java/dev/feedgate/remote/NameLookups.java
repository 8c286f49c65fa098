package dev.feedgate.remote;

import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.dns.AddressResolverOptions;
import io.vertx.core.internal.VertxInternal;
import io.vertx.core.net.SocketAddress;
import java.util.concurrent.TimeUnit;

/** Looks up servers' names in such a way that calls follow a name to its new address within ten seconds. */
public final class NameLookups {
    private static final int KEEP_SECONDS = 10;

    private NameLookups() {}

    /** By default Vert.x keeps an address for its whole time to live, which can be hours, and reads /etc/hosts once. */
    public static AddressResolverOptions options() {
        return new AddressResolverOptions()
                .setCacheMaxTimeToLive(KEEP_SECONDS)
                .setHostsRefreshPeriod(KEEP_SECONDS)
                .setHostsRefreshPeriodUnit(TimeUnit.SECONDS);
    }

    /**
     * Each call needs this look-up, which usually comes from the cache. An HTTP client that is given only a name keeps
     * the first address that it found, for as long as calls keep coming.
     */
    static Future<SocketAddress> address(Vertx vertx, String host, int port) {
        return ((VertxInternal) vertx)
                .nameResolver()
                .resolve(host)
                .map(address -> SocketAddress.inetSocketAddress(port, address.getHostAddress()));
    }
}
