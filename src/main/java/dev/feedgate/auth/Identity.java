package dev.feedgate.auth;

import java.time.Instant;
import java.util.List;

/** What Keystone says about a valid token. */
record Identity(String token, String userId, List<String> roles, List<String> tenants, Instant expires) {
    @Override
    public String toString() {
        return "user " + userId;
    }
}
