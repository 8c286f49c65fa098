package dev.feedgate.auth.oidc;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.feedgate.config.IssuerSettings;
import dev.feedgate.config.IssuerYaml;
import dev.feedgate.config.StartupException;
import dev.feedgate.fuzz.FuzzTarget;
import java.util.List;

/** The input is a {@code rolesClaim} as YAML, and on a second line the claims to look it up in. */
public final class ClaimPathTarget implements FuzzTarget {
    @Override
    public List<String> seeds() {
        return List.of(
                "a.b\n{\"a\":{\"b\":[\"r\",1]}}",
                "[\"https://x.example\", r]\n{\"https://x.example\":{\"r\":{\"k\":1}}}",
                "scp\n{\"scp\":\"read write\"}");
    }

    @Override
    public boolean accepts(byte[] input) {
        String[] parts = new String(input, UTF_8).split("\n", 2);

        try {
            IssuerSettings issuer = IssuerYaml.parse("url: http://127.0.0.1\nrolesClaim: " + parts[0]);
            JsonNode claims = Jwt.json((parts.length > 1 ? parts[1] : "").getBytes(UTF_8));
            return !new TokenClaims(issuer, "opaque", null, claims).roles().isEmpty();
        } catch (StartupException refused) {
            return false;
        }
    }
}
