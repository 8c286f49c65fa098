package dev.feedgate.source.keycloak;

import com.fasterxml.jackson.databind.JsonNode;
import dev.feedgate.remote.JsonClient.Answer;
import dev.feedgate.source.Source.Findings;
import io.vertx.core.Future;
import java.util.ArrayList;
import java.util.List;

/** Looks for a role that the service account lacks, and for a switch of the realm that is off. */
final class RealmInspection {
    private static final String SETTINGS = "Realm settings > Events > ";
    private static final List<String> REVOKING_TYPES =
            List.of("LOGOUT", "REVOKE_GRANT", "DELETE_ACCOUNT", "USER_DISABLED_BY_PERMANENT_LOCKOUT");

    private final AdminApi api;
    private final List<String> issuers;
    private final List<String> problems = new ArrayList<>();
    private final List<String> warnings = new ArrayList<>();

    RealmInspection(AdminApi api, List<String> issuers) {
        this.api = api;
        this.issuers = issuers;
    }

    Future<Findings> run() {
        return api.get("events/config")
                .compose(this::events)
                .compose(read -> api.get("users?briefRepresentation=true&max=1"))
                .onSuccess(this::users)
                .compose(read -> api.get("clients?max=1"))
                .compose(clients -> api.issuer().map(issuer -> findings(issuer, clients.status() == 200)));
    }

    private Future<?> events(Answer config) {
        if (!allowed(config, "its event settings", "view-events")) {
            return Future.succeededFuture();
        }
        requireOn(config.body(), "eventsEnabled", "User events settings > Save events");
        requireOn(config.body(), "adminEventsEnabled", "Admin events settings > Save events");
        requireOn(config.body(), "adminEventsDetailsEnabled", "Admin events settings > Include representation");
        savedTypes(config.body().path("enabledEventTypes"));
        return api.get("events?direction=asc&max=1&dateFrom=" + System.currentTimeMillis())
                .onSuccess(events -> {
                    if (events.status() == 400) {
                        problems.add("this Keycloak cannot list events from a given millisecond; upgrade it");
                    } else {
                        allowed(events, "its events", "view-events");
                    }
                });
    }

    /** With the role query-users alone, a search is allowed and finds nobody. */
    private void users(Answer found) {
        List<String> roles = api.roles();
        if (allowed(found, "users", "view-users")
                && found.body().isEmpty()
                && roles.contains("query-users")
                && !roles.contains("view-users")) {
            problems.add(api.lacks("view-users"));
        }
    }

    private void requireOn(JsonNode config, String key, String label) {
        if (!config.path(key).asBoolean()) {
            problems.add(key + " is off; switch on " + SETTINGS + label);
        }
    }

    /** An empty list means the default, which has them all. */
    private void savedTypes(JsonNode types) {
        List<String> missing = new ArrayList<>(KeycloakEvents.TYPES);
        types.forEach(type -> missing.remove(type.asText()));
        boolean seesPasswords = missing.contains("UPDATE_PASSWORD") != missing.contains("UPDATE_CREDENTIAL");
        if (seesPasswords) {
            missing.removeAll(List.of("UPDATE_PASSWORD", "UPDATE_CREDENTIAL"));
        }
        if (!types.isEmpty() && !missing.isEmpty()) {
            boolean revoking =
                    missing.contains("UPDATE_PASSWORD") || missing.stream().anyMatch(REVOKING_TYPES::contains);
            (revoking ? problems : warnings)
                    .add("the realm does not save the event types " + String.join(", ", missing) + "; add them under "
                            + SETTINGS + "User events settings > Add saved types");
        }
    }

    private boolean allowed(Answer answer, String what, String role) {
        if (answer.status() != 200) {
            problems.add(String.valueOf(api.refusal(answer.status(), what, role).getMessage()));
        }
        return answer.status() == 200;
    }

    private Findings findings(String issuer, boolean seesClients) {
        if (!issuers.isEmpty() && !issuers.contains(issuer)) {
            warnings.add("its issuer " + issuer + " is not in auth.issuers, so revoking a client or the realm"
                    + " stops no token; add it, or give Keycloak a fixed hostname");
        }
        String summary = "the issuer is " + issuer
                + (seesClients
                        ? ""
                        : "; without the role view-clients, events that have only a client's UUID are skipped");
        return new Findings(summary, List.copyOf(problems), List.copyOf(warnings));
    }
}
