package dev.feedgate.revocation;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * All that an entry can name a JWT by.
 *
 * @param signedPart its header and payload as they were signed
 * @param client its {@code azp}, or else its {@code client_id}
 */
public record TokenNames(
        String signedPart,
        @Nullable String id,
        String issuer,
        String user,
        @Nullable String session,
        @Nullable String client,
        List<String> tenants) {

    @Override
    public String toString() {
        return "a token of " + user;
    }
}
