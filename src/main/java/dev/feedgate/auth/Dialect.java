package dev.feedgate.auth;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.feedgate.config.KeystoneSettings;
import dev.feedgate.feed.Refusal;
import dev.feedgate.feed.Text;
import dev.feedgate.feed.Times;
import java.net.URLEncoder;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** What differs between the versions of Keystone's API. Reading an answer that makes no sense throws. */
sealed interface Dialect {
    /** A request to Keystone: a POST if it has a body. */
    record Call(
            String path,
            Map<String, String> headers,
            @Nullable JsonNode body) {}

    record Answer(int status, @Nullable String subjectToken, JsonNode body) {}

    /** False if Keystone cannot have issued this, or could mistake it for something other than a credential. */
    boolean couldAccept(Credential credential);

    Call logIn(KeystoneSettings settings);

    /** The token that a log-in has issued. */
    String issued(Answer answer);

    Call validate(String serviceToken, String token);

    Identity identity(String token, JsonNode body);

    static Dialect of(KeystoneSettings.Version version) {
        return version == KeystoneSettings.Version.V3 ? new V3() : new V2();
    }

    record V3() implements Dialect {
        private static final String PATH = "/v3/auth/tokens?nocatalog";

        @Override
        public boolean couldAccept(Credential credential) {
            return credential instanceof Credential.Token token && TokenSyntax.isToken(token.secret());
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
            return token(answer.subjectToken());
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
                    name(body, "/token/user/id"),
                    each(body, "/token/roles", "name"),
                    optional(body, "/token/project/id"),
                    time(body, "/token/expires_at"));
        }
    }

    record V2() implements Dialect {
        private static final String PATH = "/v2.0/tokens";
        private static final Pattern PATH_SYNTAX = Pattern.compile("[/\\\\]|^\\.+$");

        /** Servers decode a path before they route it, so encoding does not make a slash or a dot segment harmless. */
        @Override
        public boolean couldAccept(Credential credential) {
            return !(credential instanceof Credential.Token token)
                    || (TokenSyntax.isToken(token.secret())
                            && !PATH_SYNTAX.matcher(token.secret()).find());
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

        Call exchange(Credential.ApiKey key) {
            ObjectNode body = JsonNodeFactory.instance.objectNode();
            body.withObject("/auth/RAX-KSKEY:apiKeyCredentials")
                    .put("username", key.username())
                    .put("apiKey", key.secret());
            return new Call(PATH, Map.of(), body);
        }

        @Override
        public String issued(Answer answer) {
            return token(answer.body().at("/access/token/id").textValue());
        }

        @Override
        public Call validate(String serviceToken, String token) {
            return new Call(PATH + "/" + URLEncoder.encode(token, UTF_8), Map.of("X-Auth-Token", serviceToken), null);
        }

        @Override
        public Identity identity(String token, JsonNode body) {
            List<String> tenants = new ArrayList<>(optional(body, "/access/token/tenant/id"));
            tenants.addAll(each(body, "/access/user/roles", "tenantId"));
            return new Identity(
                    List.of(
                            token,
                            requireNonNullElse(body.at("/access/token/id").textValue(), token)),
                    name(body, "/access/user/id"),
                    each(body, "/access/user/roles", "name"),
                    tenants,
                    time(body, "/access/token/expires"));
        }
    }

    private static String token(@Nullable String text) {
        if (text == null || !TokenSyntax.isToken(text)) {
            throw new KeystoneFailure("its answer to a log-in holds no token");
        }
        return text;
    }

    private static String name(JsonNode body, String pointer) {
        return optional(body, pointer).stream()
                .findFirst()
                .orElseThrow(() -> new KeystoneFailure("its answer lacks " + pointer));
    }

    private static List<String> optional(JsonNode body, String pointer) {
        JsonNode value = body.at(pointer);
        if (value.isMissingNode() || value.isNull() || "".equals(value.textValue())) {
            return List.of();
        }
        String text = value.asText();
        if (!(value.isTextual() || value.isIntegralNumber())
                || text.length() > Text.MAX_NAME
                || !text.codePoints().allMatch(Text::fitsXml)) {
            throw new KeystoneFailure("its answer has no name at " + pointer);
        }
        return List.of(text);
    }

    private static List<String> each(JsonNode body, String pointer, String field) {
        JsonNode list = body.at(pointer);
        if (!(list.isArray() || list.isMissingNode() || list.isNull())) {
            throw new KeystoneFailure("its answer has no list at " + pointer);
        }
        List<String> values = new ArrayList<>();
        for (JsonNode item : list) {
            if (!item.isObject()) {
                throw new KeystoneFailure("its answer has no list of objects at " + pointer);
            }
            values.addAll(optional(item, "/" + field));
        }
        return values;
    }

    /** Keystone's times are in UTC, and old releases leave the zone out. */
    private static Instant time(JsonNode body, String pointer) {
        String text = name(body, pointer);
        try {
            return Times.parse(pointer, text.matches(".*T[\\d:.]+") ? text + "Z" : text);
        } catch (Refusal e) {
            throw new KeystoneFailure("its answer has no time at " + pointer);
        }
    }
}
