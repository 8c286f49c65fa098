package dev.feedgate.source.keycloak;

import dev.feedgate.config.SourceSettings;
import dev.feedgate.remote.RemoteFailure;
import dev.feedgate.source.Source;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.util.List;
import java.util.Optional;

/** One realm of a Keycloak. */
public final class KeycloakSource implements Source {
    private final AdminApi api;
    private final LookUps lookUps;
    private final List<String> issuers;

    /** @param issuers the issuers whose tokens the gateway checks */
    public KeycloakSource(Vertx vertx, SourceSettings.Keycloak settings, List<String> issuers) {
        this.api = new AdminApi(vertx, settings);
        this.lookUps = new LookUps(api);
        this.issuers = issuers;
    }

    @Override
    public List<Channel> channels() {
        return List.of(new Channel("events", place -> new KeycloakReader(api, lookUps, place), this::checkSwitches));
    }

    private Future<Void> checkSwitches() {
        return api.eventSettings().compose(config -> {
            if (config.status() != 200) {
                throw api.refusal(config.status(), "its event settings", "view-events");
            }
            List<String> problems = Switches.of(config.body()).problems();
            return problems.isEmpty()
                    ? Future.succeededFuture()
                    : Future.failedFuture(new RemoteFailure(String.join(". Also, ", problems)));
        });
    }

    @Override
    public Future<Optional<String>> userName(String userId) {
        return lookUps.userName(userId);
    }

    @Override
    public Future<Findings> inspect() {
        return new RealmInspection(api, issuers).run();
    }
}
