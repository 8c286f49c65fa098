package dev.feedgate.auth.keystone;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.feedgate.config.KeystoneSettings;
import dev.feedgate.feed.MessageType.Revokes;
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
                    .put("name", settings.projectDomain());
        }
        return new Call(PATH, Map.of(), body);
    }

    @Override
    public String issued(Answer answer) {
        return Fields.token(answer.headers().get("X-Subject-Token"));
    }

    @Override
    public String userId(JsonNode body) {
        return Fields.text(body, "/token/user/id");
    }

    @Override
    public Call validate(String serviceToken, String token) {
        return new Call(PATH, Map.of("X-Auth-Token", serviceToken, "X-Subject-Token", token), null);
    }

    /** Only a token that is scoped to a project has a tenant, and an unscoped one has no roles either. */
    @Override
    public Identity identity(String token, JsonNode body) {
        List<Identity.Role> roles = Fields.objects(body, "/token/roles").stream()
                .flatMap(role -> Fields.optional(role, "/name").stream())
                .map(name -> new Identity.Role(name, null))
                .toList();
        Subjects subjects = new Subjects(token, body)
                .withAuditIds("/token/audit_ids")
                .with(
                        Revokes.USER,
                        "/token/user/id",
                        "/token/OS-TRUST:trust/trustor_user/id",
                        "/token/OS-TRUST:trust/trustee_user/id")
                .with(Revokes.TENANT, "/token/project/id")
                .with(Revokes.DOMAIN, "/token/user/domain/id", "/token/project/domain/id", "/token/domain/id");
        return new Identity(
                Fields.name(body, "/token/user/id"),
                Fields.text(body, "/token/user/name"),
                roles,
                Fields.optional(body, "/token/project/id"),
                Fields.text(body, "/token/audit_ids/0"),
                subjects.toList(),
                Fields.time(body, "/token/expires_at"));
    }
}
