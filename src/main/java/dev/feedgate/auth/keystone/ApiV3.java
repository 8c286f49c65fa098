package dev.feedgate.auth.keystone;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.feedgate.config.KeystoneSettings;
import dev.feedgate.remote.JsonClient.Answer;
import java.util.List;
import java.util.Map;

/** Identity API v3. */
record ApiV3() implements KeystoneApi {
    private static final String PATH = "/v3/auth/tokens?nocatalog";

    @Override
    public boolean couldHaveIssued(String token) {
        return TokenSyntax.isToken(token);
    }

    @Override
    public Call logIn(KeystoneSettings settings) {
        ObjectNode body = JsonNodeFactory.instance.objectNode();
        body.withArray("/auth/identity/methods").add("password");
        body.withObject("/auth/identity/password/user")
                .put("name", settings.username())
                .put("password", settings.password())
                .putObject("domain")
                .put("name", settings.domain());
        if (settings.project() == null) {
            body.withObject("/auth/scope/system").put("all", true);
        } else {
            body.withObject("/auth/scope/project")
                    .put("name", settings.project())
                    .putObject("domain")
                    .put("name", settings.domain());
        }
        return new Call(PATH, Map.of(), body);
    }

    @Override
    public String issued(Answer answer) {
        return Fields.token(answer.headers().get("X-Subject-Token"));
    }

    @Override
    public Call validate(String serviceToken, String token) {
        return new Call(PATH, Map.of("X-Auth-Token", serviceToken, "X-Subject-Token", token), null);
    }

    /** Only a token that is scoped to a project has a tenant, and an unscoped one has no roles either. */
    @Override
    public Identity identity(String token, JsonNode body) {
        return new Identity(
                List.of(token),
                Fields.name(body, "/token/user/id"),
                Fields.each(body, "/token/roles", "name"),
                Fields.optional(body, "/token/project/id"),
                Fields.time(body, "/token/expires_at"));
    }
}
