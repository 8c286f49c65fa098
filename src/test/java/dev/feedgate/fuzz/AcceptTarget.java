package dev.feedgate.fuzz;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.feedgate.feed.Refusal;
import dev.feedgate.http.exchange.Accept;
import dev.feedgate.http.exchange.MediaType;
import java.util.List;

final class AcceptTarget implements FuzzTarget {
    @Override
    public List<String> seeds() {
        return List.of("application/json;q=0.5, application/atom+xml; q=\".9\"", "text/html, *; q=.2, application/*");
    }

    @Override
    public boolean accepts(byte[] input) {
        Accept accept = Accept.parse(new String(input, ISO_8859_1));
        accept.allowsGzip();
        try {
            assertThat(accept.require(MediaType.FEEDS)).isIn(MediaType.FEEDS);
            return true;
        } catch (Refusal refused) {
            return false;
        }
    }
}
