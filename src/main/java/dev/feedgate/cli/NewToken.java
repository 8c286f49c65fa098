package dev.feedgate.cli;

import dev.feedgate.feed.Text;
import io.vertx.core.json.JsonObject;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.List;

/** A random static token, and the entry of {@code auth.tokens} that admits it. */
record NewToken(String secret, JsonObject setting) {
    static NewToken generate(String name, List<String> roles, List<String> tenants) {
        byte[] random = new byte[24];
        new SecureRandom().nextBytes(random);
        String secret = HexFormat.of().formatHex(random);
        return new NewToken(
                secret, JsonObject.of("name", name, "sha256", Text.sha256(secret), "roles", roles, "tenants", tenants));
    }
}
