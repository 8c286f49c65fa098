package dev.feedgate.remote;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.feedgate.fuzz.FuzzTarget;
import java.util.List;
import java.util.stream.Stream;

/** The input is a value of {@code no_proxy}. No value is refused, so "accepted" means that it covers a sample host. */
public final class NoProxyTarget implements FuzzTarget {
    @Override
    public List<String> seeds() {
        return List.of("*.example.com:443, .svc", "192.0.2.0/24 198.51.100.7", "[2001:db8::1]:443,2001:db8::/32");
    }

    @Override
    public boolean accepts(byte[] input) {
        NoProxy noProxy = new NoProxy(new String(input, UTF_8));
        assertThat(noProxy.covers("127.0.0.1", 80)).isTrue();
        return Stream.of("sso.example.com", "192.0.2.1", "2001:db8::1")
                        .filter(host -> noProxy.covers(host, 443))
                        .count()
                > 0;
    }
}
