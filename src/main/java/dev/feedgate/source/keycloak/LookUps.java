package dev.feedgate.source.keycloak;

import static dev.feedgate.remote.Urls.encoded;

import com.fasterxml.jackson.databind.JsonNode;
import dev.feedgate.source.Change;
import dev.feedgate.source.Change.Kind;
import dev.feedgate.source.Loops;
import dev.feedgate.source.SourceEvent.Sink;
import dev.feedgate.source.UnreadableEvent;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/** Turns what an event means into its changes, and asks the realm for what the event leaves out. */
final class LookUps {
    /** Asks for a whole list in one answer, since pages by offset would skip a member when another member leaves. */
    private static final String ALL = "?briefRepresentation=true&first=0&max=1000000000";

    private final AdminApi api;

    LookUps(AdminApi api) {
        this.api = api;
    }

    Future<Void> resolve(Meaning meaning, Sink sink) {
        if (meaning instanceof Meaning.Complete complete) {
            return sink.add(complete.change());
        }
        if (meaning instanceof Meaning.GrantRevoked grant) {
            return sink.add(grant.change())
                    .compose(added -> Loops.each(
                            grant.exchanged().iterator(), change -> sink.addPart("client " + change.client(), change)));
        }
        if (meaning instanceof Meaning.RolesOfGroup roles) {
            return rolesOfMembers(roles.groupId(), sink);
        }
        if (meaning instanceof Meaning.GroupsOfUserNamed groups) {
            return userId(groups.username())
                    .compose(id -> sink.add(Change.of(Kind.GROUPS_CHANGED, id).named(groups.username())));
        }
        if (meaning instanceof Meaning.ClientRevoked client) {
            return clientId(client)
                    .compose(id -> api.issuer()
                            .compose(issuer -> sink.add(Change.of(Kind.CLIENT_REVOKED, id)
                                    .because(client.summary())
                                    .ofIssuer(issuer)
                                    .before(client.issuedBefore()))));
        }
        if (meaning instanceof Meaning.RealmRevoked realm) {
            return api.issuer()
                    .compose(issuer -> sink.add(Change.of(Kind.ISSUER_REVOKED, issuer)
                            .because(realm.summary())
                            .before(realm.issuedBefore())));
        }
        return Future.succeededFuture();
    }

    Future<Optional<String>> userName(String id) {
        return api.get("users/" + encoded(id)).map(answer -> switch (answer.status()) {
            case 200, 404 -> Optional.ofNullable(answer.body().path("username").textValue());
            default -> throw api.refusal(answer.status(), "a user", "view-users");
        });
    }

    private Future<Void> rolesOfMembers(String topGroup, Sink sink) {
        Deque<String> groups = new ArrayDeque<>(List.of(topGroup));
        Function<JsonNode, Future<Void>> changed = user -> sink.addPart(
                user.path("id").asText(),
                Change.of(Kind.ROLES_CHANGED, user.path("id").asText())
                        .because("the roles of one of the user's groups were changed")
                        .named(user.path("username").textValue()));
        Function<JsonNode, Future<Void>> queued = child -> {
            groups.push(child.path("id").asText());
            return Future.succeededFuture();
        };
        return Loops.until(() -> {
            String group = groups.pop();
            return eachOfGroup(group, "members", sink.patience(), changed).compose(exists -> {
                if (!exists && group.equals(topGroup)) {
                    throw new UnreadableEvent("its group is gone, so the members are unknown");
                }
                return eachOfGroup(group, "children", sink.patience(), queued).map(listed -> groups.isEmpty());
            });
        });
    }

    /** Runs the step for each of the group's members or children. Returns false if there is no such group. */
    private Future<Boolean> eachOfGroup(
            String group, String part, Duration patience, Function<JsonNode, Future<Void>> step) {
        return api.slowList("groups/" + encoded(group) + "/" + part + ALL, patience)
                .compose(items -> switch (items.status()) {
                    case 200 -> Loops.each(items, step).map(true);
                    case 404 -> Future.succeededFuture(false);
                    default -> throw api.refusal(items.status(), "a group's " + part, "view-users");
                });
    }

    private Future<String> userId(String username) {
        return api.get("users?exact=true&briefRepresentation=true&username=" + encoded(username))
                .map(answer -> {
                    if (answer.status() != 200 || !answer.body().isArray()) {
                        throw api.refusal(answer.status(), "a user", "view-users");
                    }
                    for (JsonNode user : answer.body()) {
                        if (username.equalsIgnoreCase(user.path("username").asText())) {
                            return UnreadableEvent.required(user, "id");
                        }
                    }
                    throw new UnreadableEvent("no user has the name that it gives");
                });
    }

    private Future<String> clientId(Meaning.ClientRevoked client) {
        if (client.clientId() != null) {
            return Future.succeededFuture(client.clientId());
        }
        return api.get("clients/" + encoded(client.uuid())).map(answer -> switch (answer.status()) {
            case 200 -> UnreadableEvent.required(answer.body(), "clientId");
            case 403 -> throw new UnreadableEvent("it has only a client's UUID, and " + api.lacks("view-clients"));
            case 404 -> throw new UnreadableEvent("it has only the UUID of a client that is gone");
            default -> throw api.refusal(answer.status(), "a client", "view-clients");
        });
    }
}
