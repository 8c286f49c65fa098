package dev.feedgate.auth;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.feedgate.feed.Refusal;
import dev.feedgate.feed.Text;
import java.util.Base64;
import org.jspecify.annotations.Nullable;

/** What a caller presents. No {@code toString} shows the secret. */
public sealed interface Credential {
    /** A hash under which the credential can be looked up and cached. */
    String fingerprint();

    record Token(String secret) implements Credential {
        @Override
        public String fingerprint() {
            return Text.sha256(secret);
        }

        @Override
        public String toString() {
            return "a token";
        }
    }

    record ApiKey(String username, String secret) implements Credential {
        @Override
        public String fingerprint() {
            return "key:" + Text.sha256(username + ":" + secret);
        }

        @Override
        public String toString() {
            return "an API key";
        }
    }

    /** Reads the values of the {@code X-Auth-Token} and {@code Authorization} headers. */
    static Credential of(@Nullable String tokenHeader, @Nullable String authorization) {
        if (tokenHeader != null && !tokenHeader.isBlank()) {
            return new Token(tokenHeader);
        }
        if (authorization != null && Text.startsWithIgnoreCase(authorization, "Bearer ")) {
            return new Token(authorization.substring("Bearer ".length()).strip());
        }
        if (authorization != null && Text.startsWithIgnoreCase(authorization, "Basic ")) {
            return basic(authorization.substring("Basic ".length()).strip());
        }
        throw Refusal.unauthorized("a token is required; send it in X-Auth-Token, or in Authorization: Bearer");
    }

    private static Credential basic(String encoded) {
        try {
            String[] parts = new String(Base64.getDecoder().decode(encoded), UTF_8).split(":", 2);
            if (parts.length == 2 && !parts[0].isEmpty() && !parts[1].isEmpty()) {
                return new ApiKey(parts[0], parts[1]);
            }
        } catch (IllegalArgumentException notBase64) {
            // The refusal below covers this case too.
        }
        throw Refusal.unauthorized("Authorization: Basic must hold user:apiKey in Base64");
    }
}
