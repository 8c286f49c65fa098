package dev.feedgate.source.keycloak;

import static dev.feedgate.source.UnreadableEvent.required;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.feedgate.source.Change;
import dev.feedgate.source.Change.Kind;
import dev.feedgate.source.UnreadableEvent;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What each of Keycloak's admin events means. These are pure functions, which throw {@link UnreadableEvent}.
 *
 * <p>An event counts by its resource type and its path together, since neither is enough. Clearing a user's lock-out is
 * a DELETE with the path of that user, and a partial import reports each user and client with the type of the realm.
 */
final class AdminEvents {
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final Set<String> USED_FIELDS = Set.of("username", "enabled", "clientId", "notBefore");
    private static final Duration MAX_NOT_BEFORE_AHEAD = Duration.ofMinutes(10);

    /** A resource path such as {@code users/ID/role-mappings/realm}, as its first name, its id, and the rest. */
    private record Path(String area, String id, String rest) {
        static Path of(String path) {
            String[] parts = path.split("/", 3);
            return new Path(parts[0], parts.length > 1 ? parts[1] : "", parts.length > 2 ? parts[2] : "");
        }

        /** Whether the path names one item of the area, and nothing below that item. */
        boolean is(String wantedArea) {
            return area.equals(wantedArea) && !id.isEmpty() && rest.isEmpty();
        }

        /** Whether the path names this part of an item of the area, or something below that part. */
        boolean is(String wantedArea, String part) {
            return area.equals(wantedArea) && (rest.equals(part) || rest.startsWith(part + "/"));
        }
    }

    private AdminEvents() {}

    static Meaning meaning(JsonNode event, Instant time) {
        if (event.hasNonNull("error")) {
            return Meaning.NOTHING;
        }
        String operation = required(event, "operationType");
        Path path = Path.of(event.path("resourcePath").asText(""));
        return switch (event.path("resourceType").asText()) {
            case "REALM" -> ofRealm(operation, path, event, time);
            case "USER" -> path.is("users") ? ofAccount(operation, path.id(), event) : ofActionOnUser(path);
            case "USER_SESSION" ->
                path.is("sessions") && operation.equals("DELETE")
                        ? complete(Change.of(Kind.SESSION_REVOKED, path.id()).because("an admin ended the session"))
                        : Meaning.NOTHING;
            case "REALM_ROLE_MAPPING", "CLIENT_ROLE_MAPPING" -> ofRoleMapping(path);
            case "GROUP_MEMBERSHIP" -> path.is("users", "groups") ? membership(path.id(), event) : Meaning.NOTHING;
            case "ORGANIZATION_MEMBERSHIP", "ORGANIZATION_GROUP_MEMBERSHIP" ->
                path.area().equals("organizations") ? ofOrganization(operation, path.rest(), event) : Meaning.NOTHING;
            case "CLIENT" -> path.is("clients") ? ofClient(operation, path.id(), event, time) : Meaning.NOTHING;
            default -> Meaning.NOTHING;
        };
    }

    private static Meaning ofRealm(String operation, Path path, JsonNode event, Instant time) {
        if (path.is("users")) {
            return ofAccount(operation, path.id(), event);
        }
        if (path.is("clients")) {
            return ofClient(operation, path.id(), event, time);
        }
        if (path.area().equals("logout-all")) {
            return new Meaning.RealmRevoked(time, "an admin signed out all sessions of the realm");
        }
        Instant before =
                path.area().isEmpty() && operation.equals("UPDATE") ? notBefore(representation(event), time) : null;
        return before == null ? Meaning.NOTHING : new Meaning.RealmRevoked(before, "the realm's not-before was set");
    }

    private static Meaning ofAccount(String operation, String user, JsonNode event) {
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

    private static Meaning ofActionOnUser(Path path) {
        if (path.is("users", "logout")) {
            return complete(Change.of(Kind.USER_LOGGED_OUT, path.id()).because("an admin signed the user out"));
        }
        if (path.is("users", "consents")) {
            return complete(Change.of(Kind.CONSENT_REVOKED, path.id())
                    .ofClient(path.rest().replaceFirst("^consents/?", "")));
        }
        return path.is("users", "reset-password")
                ? complete(Change.of(Kind.PASSWORD_CHANGED, path.id()).because("an admin reset the user's password"))
                : Meaning.NOTHING;
    }

    private static Meaning ofRoleMapping(Path path) {
        if (path.is("users", "role-mappings")) {
            return complete(Change.of(Kind.ROLES_CHANGED, path.id()));
        }
        return path.is("groups", "role-mappings") ? new Meaning.RolesOfGroup(path.id()) : Meaning.NOTHING;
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
            return new Meaning.ClientRevoked(uuid, represented(event, "clientId"), time, "the client was deleted");
        }
        if (!operation.equals("UPDATE")) {
            return Meaning.NOTHING;
        }
        JsonNode client = representation(event);
        String clientId = client.path("clientId").textValue();
        if (!client.path("enabled").asBoolean(true)) {
            return new Meaning.ClientRevoked(uuid, clientId, time, "the client was disabled");
        }
        Instant before = notBefore(client, time);
        return before == null
                ? Meaning.NOTHING
                : new Meaning.ClientRevoked(uuid, clientId, before, "the client's not-before was set");
    }

    /** A not-before far in the future counts as the event's time, since Keycloak can take it back and the feed cannot. */
    private static @Nullable Instant notBefore(JsonNode representation, Instant time) {
        long seconds = representation.path("notBefore").asLong();
        if (seconds <= 0) {
            return null;
        }
        return seconds > time.plus(MAX_NOT_BEFORE_AHEAD).getEpochSecond() ? time : Instant.ofEpochSecond(seconds);
    }

    /**
     * The {@link #USED_FIELDS} of what the admin sent, or a missing node if the realm does not store representations.
     * The other fields are skipped, because a tree of them could take thirty times the size of their text.
     */
    private static JsonNode representation(JsonNode event) {
        String text = event.path("representation").textValue();
        if (text == null) {
            return MissingNode.getInstance();
        }
        ObjectNode used = JSON.createObjectNode();
        try (JsonParser parser = JSON.createParser(text)) {
            boolean isObject = parser.nextToken() == JsonToken.START_OBJECT;
            while (isObject && parser.nextToken() == JsonToken.FIELD_NAME) {
                String name = parser.currentName();
                if (parser.nextToken().isScalarValue() && USED_FIELDS.contains(name)) {
                    used.set(name, parser.readValueAsTree());
                } else {
                    parser.skipChildren();
                }
            }
            return used;
        } catch (IOException malformed) {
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
