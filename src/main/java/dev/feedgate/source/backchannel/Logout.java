package dev.feedgate.source.backchannel;

import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a logout token says, once it has been verified.
 *
 * @param signedPart the token without its signature, which is the same however the signature is spelt
 * @param user the token's {@code sub}
 * @param session the token's {@code sid}
 */
public record Logout(
        String signedPart, @Nullable String user, @Nullable String session, List<String> audiences, Instant issuedAt) {
    /** Leaves out the token, which must not reach the log. */
    @Override
    public String toString() {
        return "a logout at " + issuedAt;
    }
}
