package dev.feedgate.source.keycloak;

import static dev.feedgate.source.UnreadableEvent.required;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.feedgate.source.Change;
import dev.feedgate.source.Change.Kind;
import dev.feedgate.source.UnreadableEvent;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What each of Keycloak's events means. These are pure functions, which throw {@link UnreadableEvent}. */
final class KeycloakEvents {
    /** The types of user event that mean something. */
    static final List<String> TYPES = List.of(
            "LOGOUT",
            "REVOKE_GRANT",
            "REGISTER",
            "DELETE_ACCOUNT",
            "USER_DISABLED_BY_PERMANENT_LOCKOUT",
            "UPDATE_PASSWORD",
            "UPDATE_CREDENTIAL",
            "UPDATE_PROFILE",
            "UPDATE_EMAIL",
            "CLIENT_DELETE");

    private static final ObjectMapper JSON = new ObjectMapper();
    private static final Duration MAX_NOT_BEFORE_AHEAD = Duration.ofMinutes(10);

    private KeycloakEvents() {}

    static Optional<Instant> time(JsonNode event) {
        JsonNode time = event.path("time");
        return time.canConvertToLong() ? Optional.of(Instant.ofEpochMilli(time.longValue())) : Optional.empty();
    }

    static Meaning ofUserEvent(JsonNode event, Instant time) {
        return switch (required(event, "type")) {
            case "LOGOUT" -> complete(Change.of(Kind.SESSION_REVOKED, required(event, "sessionId")));
            case "REVOKE_GRANT" -> complete(revokedGrant(event));
            case "REGISTER" -> ofUser(Kind.USER_CREATED, event);
            case "DELETE_ACCOUNT" -> ofUser(Kind.USER_DELETED, event);
            case "USER_DISABLED_BY_PERMANENT_LOCKOUT" -> ofUser(Kind.USER_DISABLED, event);
            case "UPDATE_PROFILE", "UPDATE_EMAIL" -> ofUser(Kind.USER_EDITED, event);
            case "CLIENT_DELETE" -> new Meaning.ClientRevoked("", required(event, "clientId"), time);
            default -> changesPassword(event) ? ofUser(Kind.PASSWORD_CHANGED, event) : Meaning.NOTHING;
        };
    }

    static boolean changesPassword(JsonNode event) {
        return switch (event.path("type").asText()) {
            case "UPDATE_PASSWORD" -> true;
            case "UPDATE_CREDENTIAL" ->
                event.at("/details/credential_type").asText().equals("password");
            default -> false;
        };
    }

    /** The path tells more than the resource type does, and a partial import gives only the path. */
    static Meaning ofAdminEvent(JsonNode event, Instant time) {
        if (event.hasNonNull("error")) {
            return Meaning.NOTHING;
        }
        String operation = required(event, "operationType");
        String path = event.path("resourcePath").asText("");
        List<String> parts = List.of(path.split("/", 3));
        String id = parts.size() > 1 ? parts.get(1) : "";
        String rest = parts.size() > 2 ? parts.get(2) : "";
        return switch (parts.get(0)) {
            case "" ->
                event.path("resourceType").asText().equals("REALM") ? ofRealm(operation, event, time) : Meaning.NOTHING;
            case "logout-all" -> new Meaning.RealmRevoked(time);
            case "sessions" ->
                operation.equals("DELETE") ? complete(Change.of(Kind.SESSION_REVOKED, id)) : Meaning.NOTHING;
            case "users" -> rest.isEmpty() ? ofAccount(operation, id, event) : ofUserPart(id, rest, event);
            case "groups" -> rest.startsWith("role-mappings") ? new Meaning.RolesOfGroup(id) : Meaning.NOTHING;
            case "organizations" -> ofOrganization(operation, rest, event);
            case "clients" -> rest.isEmpty() ? ofClient(operation, id, event, time) : Meaning.NOTHING;
            default -> Meaning.NOTHING;
        };
    }

    private static Change revokedGrant(JsonNode event) {
        JsonNode details = event.path("details");
        if (details.hasNonNull("token_id")) {
            return Change.of(Kind.TOKEN_REVOKED, required(details, "token_id"));
        }
        if (event.hasNonNull("sessionId")) {
            JsonNode client = details.has("revoked_client") ? details.get("revoked_client") : event.path("clientId");
            return Change.of(Kind.SESSION_REVOKED, required(event, "sessionId")).ofClient(client.textValue());
        }
        return Change.of(Kind.CONSENT_REVOKED, required(event, "userId")).ofClient(required(details, "revoked_client"));
    }

    /** The name in a user event is what was typed to log in, which may be an e-mail address. */
    private static Meaning ofUser(Kind kind, JsonNode event) {
        return complete(Change.of(kind, required(event, "userId")));
    }

    private static Meaning ofAccount(String operation, String user, JsonNode event) {
        if (event.path("resourceType").asText().equals("USER_PROFILE")) {
            return Meaning.NOTHING; // The path users/profile names no user.
        }
        return switch (operation) {
            case "CREATE" -> complete(Change.of(Kind.USER_CREATED, user).named(represented(event, "username")));
            case "DELETE" -> complete(Change.of(Kind.USER_DELETED, user).named(represented(event, "username")));
            case "UPDATE" -> {
                JsonNode account = representation(event);
                JsonNode enabled = account.path("enabled");
                Kind kind = !enabled.isBoolean()
                        ? Kind.USER_EDITED
                        : enabled.booleanValue() ? Kind.USER_ENABLED : Kind.USER_DISABLED;
                yield complete(
                        Change.of(kind, user).named(account.path("username").textValue()));
            }
            default -> Meaning.NOTHING;
        };
    }

    private static Meaning ofUserPart(String user, String path, JsonNode event) {
        String part = path.split("/", 2)[0];
        return switch (part) {
            case "logout" -> complete(Change.of(Kind.USER_LOGGED_OUT, user));
            case "consents" ->
                complete(Change.of(Kind.CONSENT_REVOKED, user).ofClient(path.replaceFirst("^consents/?", "")));
            case "reset-password" -> complete(Change.of(Kind.PASSWORD_CHANGED, user));
            case "role-mappings" -> complete(Change.of(Kind.ROLES_CHANGED, user));
            case "groups" -> membership(user, event);
            default -> Meaning.NOTHING;
        };
    }

    private static Meaning ofOrganization(String operation, String path, JsonNode event) {
        String inGroup = path.replaceFirst("^groups/[^/]+/", "");
        if (!(operation.equals("CREATE") || operation.equals("DELETE")) || !inGroup.matches("members(/[^/]+)?/?")) {
            return Meaning.NOTHING;
        }
        String user = inGroup.substring("members".length()).replace("/", "");
        return user.isEmpty()
                ? new Meaning.GroupsOfUserNamed(required(event.path("details"), "username"))
                : membership(user, event);
    }

    private static Meaning membership(String user, JsonNode event) {
        return complete(Change.of(Kind.GROUPS_CHANGED, user)
                .named(event.at("/details/username").textValue()));
    }

    private static Meaning ofClient(String operation, String uuid, JsonNode event, Instant time) {
        if (operation.equals("DELETE")) {
            return new Meaning.ClientRevoked(uuid, represented(event, "clientId"), time);
        }
        if (!operation.equals("UPDATE")) {
            return Meaning.NOTHING;
        }
        JsonNode client = representation(event);
        Instant before = client.path("enabled").asBoolean(true) ? notBefore(client, time) : time;
        return before == null
                ? Meaning.NOTHING
                : new Meaning.ClientRevoked(uuid, client.path("clientId").textValue(), before);
    }

    private static Meaning ofRealm(String operation, JsonNode event, Instant time) {
        Instant before = operation.equals("UPDATE") ? notBefore(representation(event), time) : null;
        return before == null ? Meaning.NOTHING : new Meaning.RealmRevoked(before);
    }

    /** One far in the future counts as the event's time: Keycloak can take it back, and the feed cannot. */
    private static @Nullable Instant notBefore(JsonNode representation, Instant time) {
        long seconds = representation.path("notBefore").asLong();
        if (seconds <= 0) {
            return null;
        }
        return seconds > time.plus(MAX_NOT_BEFORE_AHEAD).getEpochSecond() ? time : Instant.ofEpochSecond(seconds);
    }

    /** What the admin sent. It is missing if the realm does not store it. */
    private static JsonNode representation(JsonNode event) {
        String text = event.path("representation").textValue();
        try {
            return text == null ? MissingNode.getInstance() : JSON.readTree(text);
        } catch (JsonProcessingException malformed) {
            throw new UnreadableEvent("its representation is not JSON");
        }
    }

    /** A field of the representation that the event can do without. */
    private static @Nullable String represented(JsonNode event, String field) {
        try {
            return representation(event).path(field).textValue();
        } catch (UnreadableEvent malformed) {
            return null;
        }
    }

    private static Meaning complete(Change change) {
        return new Meaning.Complete(change);
    }
}
