package dev.feedgate.http.check;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.feedgate.auth.Grant;
import dev.feedgate.auth.Principal;
import dev.feedgate.auth.Profile;
import dev.feedgate.feed.Refusal;
import dev.feedgate.fuzz.FuzzTarget;
import dev.feedgate.http.exchange.Form;
import java.util.Base64;
import java.util.List;

/** The input is what Basic encodes, and on a second line a form. It is also tried as the header itself. */
public final class ClientCredentialsTarget implements FuzzTarget {
    private record Caller(Principal principal, Profile profile) implements Grant {
        @Override
        public boolean holds() {
            return true;
        }

        @Override
        public boolean isCertain() {
            return true;
        }
    }

    private static final Grant API = new Caller(null, new Profile("a-1", "a-1", List.of(), List.of()));
    private static final ClientCredentials CREDENTIALS =
            new ClientCredentials(secret -> secret.equals("s+t") ? API : null);

    @Override
    public List<String> seeds() {
        return List.of("a-1:s+t", "a%2D1:s%2Bt\nclient_id=a-1&client_secret=s%2Bt");
    }

    @Override
    public boolean accepts(byte[] input) {
        String[] parts = new String(input, ISO_8859_1).split("\n", 2);
        Form form = Form.of((parts.length > 1 ? parts[1] : "").getBytes(ISO_8859_1));
        authenticates(parts[0], form);
        authenticates("Basic " + parts[0], form);
        return authenticates("Basic " + Base64.getEncoder().encodeToString(parts[0].getBytes(ISO_8859_1)), form);
    }

    private static boolean authenticates(String header, Form form) {
        try {
            assertThat(CREDENTIALS.confirmedBy(form, CREDENTIALS.inHeader(List.of(header))))
                    .isSameAs(API);
            return true;
        } catch (Refusal refused) {
            assertThat(refused.status()).isEqualTo(401);
            return false;
        }
    }
}
