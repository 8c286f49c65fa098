package dev.feedgate.source.keycloak;

import static dev.feedgate.source.UnreadableEvent.required;

import com.fasterxml.jackson.databind.JsonNode;
import dev.feedgate.source.Change;
import dev.feedgate.source.Change.Kind;
import dev.feedgate.source.UnreadableEvent;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;

/** What each of Keycloak's user events means. These are pure functions, which throw {@link UnreadableEvent}. */
final class UserEvents {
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

    private UserEvents() {}

    static Meaning meaning(JsonNode event, Instant time) {
        return switch (required(event, "type")) {
            case "LOGOUT" -> new Meaning.Complete(ofSession(event).because("logged out"));
            case "REVOKE_GRANT" -> new Meaning.GrantRevoked(revokedGrant(event), exchangedGrants(event));
            case "REGISTER" -> ofUser(Kind.USER_CREATED, event, "the user registered");
            case "DELETE_ACCOUNT" -> ofUser(Kind.USER_DELETED, event, "the user deleted the account");
            case "USER_DISABLED_BY_PERMANENT_LOCKOUT" ->
                ofUser(Kind.USER_DISABLED, event, "the user was locked out after too many failed logins");
            case "UPDATE_PROFILE", "UPDATE_EMAIL" -> ofUser(Kind.USER_EDITED, event, "the user edited the profile");
            case "CLIENT_DELETE" ->
                new Meaning.ClientRevoked("", required(event, "clientId"), time, "the client was deleted");
            default ->
                changesPassword(event)
                        ? ofUser(Kind.PASSWORD_CHANGED, event, "the user changed the password")
                        : Meaning.NOTHING;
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

    private static Change revokedGrant(JsonNode event) {
        JsonNode details = event.path("details");
        if (details.hasNonNull("token_id")) {
            return Change.of(Kind.TOKEN_REVOKED, required(details, "token_id"))
                    .ownedBy(event.path("userId").textValue())
                    .because("an access token was revoked");
        }
        if (event.hasNonNull("sessionId")) {
            JsonNode client = details.has("revoked_client") ? details.get("revoked_client") : event.path("clientId");
            return ofSession(event).ofClient(client.textValue()).because("a refresh token was revoked");
        }
        return Change.of(Kind.CONSENT_REVOKED, required(event, "userId")).ofClient(required(details, "revoked_client"));
    }

    /** Keycloak also ends the tokens that other clients got in exchange for the revoked token, and names those clients. */
    private static List<Change> exchangedGrants(JsonNode event) {
        String clients = event.at("/details/token_exchange_revoked_clients").asText("");
        String session = event.path("sessionId").textValue();
        String user = event.path("userId").textValue();
        Change tokens;
        if (session != null) {
            tokens = Change.of(Kind.SESSION_REVOKED, session).ownedBy(user);
        } else if (user != null) {
            tokens = Change.of(Kind.CONSENT_REVOKED, user);
        } else {
            return List.of();
        }
        return Stream.of(clients.split(","))
                .map(String::strip)
                .filter(client -> !client.isEmpty())
                .distinct()
                .map(client -> tokens.ofClient(client).because("a token that this client had exchanged was revoked"))
                .toList();
    }

    private static Change ofSession(JsonNode event) {
        return Change.of(Kind.SESSION_REVOKED, required(event, "sessionId"))
                .ownedBy(event.path("userId").textValue());
    }

    /** The event's own user name is not used: it is what was typed to log in, which may be an e-mail address. */
    private static Meaning ofUser(Kind kind, JsonNode event, String summary) {
        return new Meaning.Complete(Change.of(kind, required(event, "userId")).because(summary));
    }
}
