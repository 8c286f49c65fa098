package dev.feedgate.source.keystone;

import com.fasterxml.jackson.databind.JsonNode;
import dev.feedgate.source.Change;
import dev.feedgate.source.Change.Kind;
import dev.feedgate.source.Loops;
import dev.feedgate.source.SourceEvent.Sink;
import dev.feedgate.source.UnreadableEvent;
import io.vertx.core.Future;
import java.util.Optional;

/** Asks Keystone for what a notification leaves out. Keystone answers with the present state, which may be newer than the event. */
final class LookUps {
    private final IdentityApi api;

    LookUps(IdentityApi api) {
        this.api = api;
    }

    Future<Void> resolve(Meaning meaning, Sink sink) {
        if (meaning instanceof Meaning.Complete complete) {
            return sink.add(complete.change());
        }
        if (meaning instanceof Meaning.UserUpdated user) {
            return api.find("user", user.id()).compose(found -> sink.add(ofUser(user.id(), found)));
        }
        if (meaning instanceof Meaning.ProjectUpdated project) {
            // A domain is a project too, and has a notification of its own. A deleted project has a revocation event.
            return api.find("project", project.id())
                    .compose(found -> found.filter(json -> !isEnabled(json)
                                            && !json.path("is_domain").asBoolean())
                                    .isPresent()
                            ? sink.add(Change.of(Kind.TENANT_REVOKED, project.id())
                                    .because("the project was disabled")
                                    .inTenant(project.id()))
                            : Future.succeededFuture());
        }
        if (meaning instanceof Meaning.DomainUpdated domain) {
            // Only a disabled domain can be deleted, and that leaves no revocation event.
            return api.find("domain", domain.id())
                    .compose(found -> found.filter(LookUps::isEnabled).isPresent()
                            ? Future.succeededFuture()
                            : sink.add(
                                    Change.of(Kind.DOMAIN_REVOKED, domain.id()).because("the domain was disabled")));
        }
        return meaning instanceof Meaning.RolesOfGroup roles ? rolesOfMembers(roles, sink) : Future.succeededFuture();
    }

    private Future<Void> rolesOfMembers(Meaning.RolesOfGroup roles, Sink sink) {
        return api.members(roles.groupId(), sink.patience())
                .map(found ->
                        found.orElseThrow(() -> new UnreadableEvent("its group is gone, so the members are unknown")))
                .compose(members -> Loops.each(
                        members,
                        user -> sink.addPart(
                                user.path("id").asText(),
                                Change.of(Kind.ROLES_CHANGED, user.path("id").asText())
                                        .because("the roles of one of the user's groups were changed")
                                        .named(user.path("name").textValue())
                                        .inTenant(roles.project()))));
    }

    private static Change ofUser(String id, Optional<JsonNode> found) {
        return found.map(user -> Change.of(isEnabled(user) ? Kind.USER_ENABLED : Kind.USER_DISABLED, id)
                        .named(user.path("name").textValue()))
                .orElseGet(() -> Change.of(Kind.USER_EDITED, id).named(id));
    }

    private static boolean isEnabled(JsonNode resource) {
        return resource.path("enabled").asBoolean(true);
    }
}
