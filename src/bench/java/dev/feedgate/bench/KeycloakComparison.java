package dev.feedgate.bench;

import dev.feedgate.bench.Comparison.Side;
import dev.feedgate.source.keycloak.RealKeycloak;
import dev.feedgate.support.Client;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The check against what users would do without it: ask Keycloak's introspection endpoint about each request. */
final class KeycloakComparison {
    private static final int TOKENS = 200;
    private static final String API = "orders-api";

    private final Rig rig;

    KeycloakComparison(Rig rig) {
        this.rig = rig;
    }

    List<Result> measure() {
        if (!RealKeycloak.isUnpacked()) {
            System.out.println("  skipped: src/test/trial keycloak unpacks the server that this needs");
            return List.of();
        }
        try (RealKeycloak keycloak = RealKeycloak.atFullSpeed()) {
            keycloak.awaitReady();
            List<String> tokens = logIn(keycloak);
            Map<String, Object> settings = Map.of(
                    "auth.issuers", List.of(Map.of("url", keycloak.issuer())),
                    "checks", List.of(Map.of("name", "api", "issuer", keycloak.issuer(), "audience", API)));
            GatewayPod pod = rig.pod(rig.current, "keycloak", rig.emptyLog(rig.current), settings);
            Wrk checks = Wrk.checking(rig, Issuer.CHECK, "keycloak", tokens);

            Client server = new Client(URI.create(keycloak.url()).getPort(), 0);
            Wrk introspection = Wrk.introspecting(
                    rig,
                    server,
                    "/realms/shop/protocol/openid-connect/token/introspect",
                    API + ":" + RealKeycloak.SECRET,
                    tokens);
            // Keycloak has far more code for the JIT compiler to get through.
            Side baseline = new Side(
                    "Keycloak's introspection",
                    3 * rig.options.warmUp,
                    null,
                    seconds -> OAuthChecks.requireActive(introspection.run(server, keycloak.process(), seconds))
                            .rate());
            Side gateway = Side.of(
                    pod, seconds -> checks.run(pod, seconds).requireNoRefusals().rate());
            return List.of(Comparison.run(rig, "checks/s", List.of(gateway), baseline)
                    .result(
                            "Checks of Keycloak's own tokens",
                            null,
                            "%d access tokens of a real Keycloak, which runs in development mode with its database in memory, go in turn to the check and to Keycloak's introspection endpoint."
                                    .formatted(TOKENS)));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Saving events is switched off, so that Keycloak does no more for an introspection than it has to. */
    private static List<String> logIn(RealKeycloak keycloak) {
        keycloak.admin("PUT", "", Map.of("accessTokenLifespan", 1800, "eventsEnabled", false));
        keycloak.create(
                "/clients", Map.of("clientId", API, "secret", RealKeycloak.SECRET, "standardFlowEnabled", false));
        return Stream.generate(() -> keycloak.logIn("alice", "web", "profile").getString("access_token"))
                .limit(TOKENS)
                .toList();
    }
}
