package dev.feedgate.auth.keystone;

import java.time.Instant;
import java.util.List;

/**
 * What Keystone says about a valid token.
 *
 * @param spellings the token as it was presented, and as Keystone knows it
 */
public record Identity(
        List<String> spellings, String userId, List<String> roles, List<String> tenants, Instant expires) {
    @Override
    public String toString() {
        return "user " + userId;
    }
}
