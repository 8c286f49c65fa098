package dev.feedgate.auth.keystone;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.feedgate.config.KeystoneSettings;
import dev.feedgate.remote.JsonClient.Answer;
import java.net.URLEncoder;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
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
    public Call validate(String serviceToken, String token) {
        return new Call(PATH + "/" + URLEncoder.encode(token, UTF_8), Map.of("X-Auth-Token", serviceToken), null);
    }

    @Override
    public Identity identity(String token, JsonNode body) {
        List<String> tenants = new ArrayList<>(Fields.optional(body, "/access/token/tenant/id"));
        tenants.addAll(Fields.each(body, "/access/user/roles", "tenantId"));
        return new Identity(
                List.of(token, requireNonNullElse(body.at("/access/token/id").textValue(), token)),
                Fields.name(body, "/access/user/id"),
                Fields.each(body, "/access/user/roles", "name"),
                tenants,
                Fields.time(body, "/access/token/expires"));
    }
}
