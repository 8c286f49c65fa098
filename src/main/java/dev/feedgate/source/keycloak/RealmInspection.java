package dev.feedgate.source.keycloak;

import dev.feedgate.remote.JsonClient.Answer;
import dev.feedgate.source.Source.Findings;
import io.vertx.core.Future;
import java.util.ArrayList;
import java.util.List;

/** Looks for a role that the service account lacks, and for a switch of the realm that is off. */
final class RealmInspection {
    private final AdminApi api;
    private final List<String> issuers;
    private final List<String> problems = new ArrayList<>();
    private final List<String> warnings = new ArrayList<>();

    RealmInspection(AdminApi api, List<String> issuers) {
        this.api = api;
        this.issuers = issuers;
    }

    Future<Findings> run() {
        return api.eventSettings()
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
        Switches switches = Switches.of(config.body());
        problems.addAll(switches.problems());
        warnings.addAll(switches.warnings());
        return api.get("events?direction=asc&max=1&dateFrom=" + System.currentTimeMillis())
                .onSuccess(events -> {
                    if (events.status() == 400) {
                        problems.add(EventPages.TOO_OLD);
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
