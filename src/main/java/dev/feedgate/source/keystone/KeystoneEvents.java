package dev.feedgate.source.keystone;

import static dev.feedgate.source.UnreadableEvent.required;

import com.fasterxml.jackson.databind.JsonNode;
import dev.feedgate.feed.Refusal;
import dev.feedgate.feed.Times;
import dev.feedgate.source.Change;
import dev.feedgate.source.Change.Kind;
import dev.feedgate.source.UnreadableEvent;
import java.time.Instant;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;

/** What each of Keystone's events means. These are pure functions, which throw {@link UnreadableEvent}. */
final class KeystoneEvents {
    private KeystoneEvents() {}

    /** Keystone's times are all in UTC, whether or not they name the zone. */
    static Instant time(JsonNode event, String field) {
        String text = required(event, field);
        try {
            return Times.parseAsUtc(field, text);
        } catch (Refusal malformed) {
            throw new UnreadableEvent("its " + field + " is not a time");
        }
    }

    /** All that a revocation event says. The event has no id, so only its fields tell it from other events. */
    static SortedMap<String, String> fields(JsonNode revocation) {
        SortedMap<String, String> fields = new TreeMap<>();
        for (Map.Entry<String, JsonNode> field : revocation.properties()) {
            if (!field.getValue().isNull()) {
                fields.put(field.getKey(), field.getValue().asText());
            }
        }
        return fields;
    }

    static Meaning ofRevocation(JsonNode event) {
        Set<String> keys = fields(event).keySet();
        keys.removeAll(Set.of("issued_before", "revoked_at"));
        if (keys.contains("audit_id")) {
            return revoked(Kind.TOKEN_REVOKED, "audit_id", event);
        }
        if (keys.contains("audit_chain_id")) {
            return revoked(Kind.SESSION_REVOKED, "audit_chain_id", event);
        }
        if (keys.contains("user_id")) {
            return revoked(Kind.USER_LOGGED_OUT, "user_id", event);
        }
        if (keys.equals(Set.of("project_id"))) {
            return revoked(Kind.TENANT_REVOKED, "project_id", event);
        }
        return keys.equals(Set.of("domain_id")) ? revoked(Kind.DOMAIN_REVOKED, "domain_id", event) : Meaning.NOTHING;
    }

    /**
     * Keystone's notification formats {@code cadf} and {@code basic} agree on every field that is read here, except the
     * member of a group.
     */
    static Meaning ofNotification(JsonNode message) {
        JsonNode payload = message.path("payload");
        if (payload.path("outcome").asText().equals("failure")) {
            return Meaning.NOTHING;
        }
        return switch (required(message, "event_type")) {
            case "identity.user.created" -> new Meaning.Complete(Change.of(Kind.USER_CREATED, resource(payload)));
            case "identity.user.deleted" -> new Meaning.Complete(Change.of(Kind.USER_DELETED, resource(payload)));
            case "identity.user.updated" -> new Meaning.UserUpdated(resource(payload));
            case "identity.project.updated" -> new Meaning.ProjectUpdated(resource(payload));
            case "identity.domain.updated" -> new Meaning.DomainUpdated(resource(payload));
            case "identity.role_assignment.created", "identity.role_assignment.deleted" -> ofAssignment(payload);
            case "identity.group.updated" ->
                payload.hasNonNull("actor_id")
                        ? new Meaning.Complete(Change.of(Kind.GROUPS_CHANGED, required(payload, "actor_id")))
                        : Meaning.NOTHING;
            default -> Meaning.NOTHING;
        };
    }

    /** Keystone's {@code issued_before} includes the whole second that it names, so a second is added. */
    private static Meaning revoked(Kind kind, String key, JsonNode event) {
        return new Meaning.Complete(Change.of(kind, required(event, key))
                .before(time(event, "issued_before").plusSeconds(1))
                .ownedBy(
                        kind == Kind.USER_LOGGED_OUT
                                ? null
                                : event.path("user_id").textValue())
                .inTenant(event.path("project_id").textValue()));
    }

    private static Meaning ofAssignment(JsonNode payload) {
        String project = payload.path("project").textValue();
        return payload.hasNonNull("group")
                ? new Meaning.RolesOfGroup(required(payload, "group"), project)
                : new Meaning.Complete(
                        Change.of(Kind.ROLES_CHANGED, required(payload, "user")).inTenant(project));
    }

    private static String resource(JsonNode payload) {
        return required(payload, "resource_info");
    }
}
