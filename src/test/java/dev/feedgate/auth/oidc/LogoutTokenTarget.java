package dev.feedgate.auth.oidc;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.feedgate.feed.Refusal;
import dev.feedgate.fuzz.FuzzTarget;
import java.time.Instant;
import java.util.Base64;
import java.util.List;

/** The input is a logout token's payload, in which NOW stands for the present time. */
public final class LogoutTokenTarget implements FuzzTarget {
    @Override
    public List<String> seeds() {
        return List.of("""
                {"iss":"i","aud":["web",7],"iat":NOW,"exp":9e9,"sub":"u","sid":"s",
                 "events":{"http://schemas.openid.net/event/backchannel-logout":{}}}""");
    }

    @Override
    public boolean accepts(byte[] input) {
        String payload = new String(input, ISO_8859_1)
                .replace("NOW", String.valueOf(Instant.now().getEpochSecond()));
        Jwt jwt = Jwt.parse("e30." + Base64.getUrlEncoder().encodeToString(payload.getBytes(ISO_8859_1)) + ".c2ln");
        if (jwt == null) {
            return false;
        }
        try {
            LogoutToken token = LogoutToken.read(jwt, "i", List.of("web"));
            assertThat(token.user() != null || token.session() != null).isTrue();
            assertThat(token.issuedAt())
                    .isBetween(Instant.now().minusSeconds(700), Instant.now().plusSeconds(61));
            return true;
        } catch (Refusal refused) {
            return false;
        }
    }
}
