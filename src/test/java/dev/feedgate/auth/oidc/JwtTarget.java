package dev.feedgate.auth.oidc;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.feedgate.feed.Refusal;
import dev.feedgate.fuzz.FuzzTarget;
import java.util.Base64;
import java.util.List;

/** The input is a token's header and payload on two lines, which a fuzzer changes more easily than Base64. */
public final class JwtTarget implements FuzzTarget {
    @Override
    public List<String> seeds() {
        return List.of("""
                {"alg":"RS256","typ":"JWT","kid":"k"}
                {"iss":"i","sub":7,"aud":["a"],"exp":1.5e9,"typ":"Bearer","access":{"roles":["r"]}}""");
    }

    @Override
    public boolean accepts(byte[] input) {
        String text = new String(input, ISO_8859_1);
        StringBuilder token = new StringBuilder();
        for (String part : text.split("\n", 2)) {
            token.append(Base64.getUrlEncoder().withoutPadding().encodeToString(part.getBytes(ISO_8859_1)))
                    .append('.');
        }
        reads(text);
        return reads(token + "c2ln");
    }

    private static boolean reads(String token) {
        Jwt jwt = Jwt.parse(token);
        if (jwt == null) {
            return false;
        }
        try {
            jwt.text("sub");
            jwt.audiences();
            jwt.names(List.of("access", "roles"));
            jwt.signature();
            jwt.time("exp");
            return true;
        } catch (Refusal refused) {
            return false;
        }
    }
}
