package dev.feedgate.auth.keystone;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.feedgate.config.KeystoneSettings;
import dev.feedgate.feed.MessageType.Revokes;
import dev.feedgate.remote.JsonClient.Answer;
import java.net.URLEncoder;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/** Identity API v2.0, with Rackspace's API keys. */
record ApiV2() implements KeystoneApi {
    private static final String PATH = "/v2.0/tokens";
    private static final Pattern PATH_SYNTAX = Pattern.compile("[/\\\\]|^\\.+$");

    /** Servers decode a path before they route it, so encoding does not make a slash or a dot segment harmless. */
    @Override
    public boolean couldHaveIssued(String token) {
        return TokenSyntax.isToken(token) && !PATH_SYNTAX.matcher(token).find();
    }

    @Override
    public Call logIn(KeystoneSettings settings) {
        ObjectNode body = JsonNodeFactory.instance.objectNode();
        body.withObject("/auth/passwordCredentials")
                .put("username", settings.username())
                .put("password", settings.password());
        if (settings.project() != null) {
            body.withObject("/auth").put("tenantName", settings.project());
        }
        return new Call(PATH, Map.of(), body);
    }

    Call exchange(String username, String apiKey) {
        ObjectNode body = JsonNodeFactory.instance.objectNode();
        body.withObject("/auth/RAX-KSKEY:apiKeyCredentials")
                .put("username", username)
                .put("apiKey", apiKey);
        return new Call(PATH, Map.of(), body);
    }

    @Override
    public String issued(Answer answer) {
        return Fields.token(answer.body().at("/access/token/id").textValue());
    }

    @Override
    public String userId(JsonNode body) {
        return Fields.text(body, "/access/user/id");
    }

    @Override
    public Call validate(String serviceToken, String token) {
        return new Call(PATH + "/" + URLEncoder.encode(token, UTF_8), Map.of("X-Auth-Token", serviceToken), null);
    }

    @Override
    public Identity identity(String token, JsonNode body) {
        Set<String> tenants = new LinkedHashSet<>(Fields.optional(body, "/access/token/tenant/id"));
        List<Identity.Role> roles = new ArrayList<>();
        for (JsonNode role : Fields.objects(body, "/access/user/roles")) {
            List<String> scope = Fields.optional(role, "/tenantId");
            tenants.addAll(scope);
            Fields.optional(role, "/name")
                    .forEach(name -> roles.add(new Identity.Role(name, scope.isEmpty() ? null : scope.get(0))));
        }
        Subjects subjects = new Subjects(token, body)
                .with(Revokes.TOKEN, "/access/token/id")
                .withAuditIds("/access/token/audit_ids")
                .with(Revokes.USER, "/access/user/id", "/access/trust/trustor_user_id", "/access/trust/trustee_user_id")
                .with(Revokes.TENANT, "/access/token/tenant/id")
                .with(Revokes.DOMAIN, "/access/user/RAX-AUTH:domainId");
        return new Identity(
                Fields.name(body, "/access/user/id"),
                Fields.text(body, "/access/user/name"),
                roles,
                List.copyOf(tenants),
                Fields.text(body, "/access/token/audit_ids/0"),
                subjects.toList(),
                Fields.time(body, "/access/token/expires"));
    }
}
