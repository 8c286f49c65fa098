package dev.feedgate.source.keycloak;

import dev.feedgate.config.SourceSettings;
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

    /** @param issuers those whose tokens the gateway checks */
    public KeycloakSource(Vertx vertx, SourceSettings.Keycloak settings, List<String> issuers) {
        this.api = new AdminApi(vertx, settings);
        this.lookUps = new LookUps(api);
        this.issuers = issuers;
    }

    @Override
    public List<Channel> channels() {
        return List.of(new Channel("events", place -> new KeycloakReader(api, lookUps, place)));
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
