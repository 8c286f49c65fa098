package dev.feedgate.http.exchange;

import static org.assertj.core.api.Assertions.assertThat;

import dev.feedgate.feed.Refusal;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;

class AcceptPropertyTest {
    @Provide
    Arbitrary<String> headers() {
        Arbitrary<String> pieces = Arbitraries.of(
                "application/json",
                "text/event-stream",
                "text",
                "/",
                "*",
                "/*",
                ",",
                ";",
                ";q=",
                "0",
                ".",
                "1e9",
                "-",
                "NaN",
                " ",
                "\"");
        return Arbitraries.oneOf(
                pieces.list().ofMaxSize(10).map(parts -> String.join("", parts)),
                Arbitraries.strings().all());
    }

    @Property(seed = "3308", tries = 3000)
    void anyHeaderGivesATypeOr406AndAStreamOnlyByName(@ForAll("headers") String header) {
        try {
            if (Accept.parse(header).require(MediaType.FEEDS) == MediaType.EVENT_STREAM) {
                assertThat(header).contains("text/event-stream");
            }
        } catch (Refusal refusal) {
            assertThat(refusal.status()).isEqualTo(406);
        }
    }
}
