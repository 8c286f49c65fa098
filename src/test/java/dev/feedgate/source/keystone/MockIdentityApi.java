package dev.feedgate.source.keystone;

import dev.feedgate.source.MockServer;
import dev.feedgate.support.PodBuilder;
import io.vertx.core.MultiMap;
import io.vertx.core.json.JsonObject;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** The parts of Keystone's v3 API that a source reads. */
public final class MockIdentityApi extends MockServer {
    /** The answer for each path below {@code /v3/}. */
    final Map<String, Object> resources = new ConcurrentHashMap<>();

    private final List<JsonObject> revocations = new ArrayList<>();
    private final Set<String> tokens = ConcurrentHashMap.newKeySet();

    public PodBuilder readBy(PodBuilder pod, MockBroker broker) {
        Map<String, Object> source = Map.of(
                "name",
                "cloud",
                "keystone",
                Map.of("notifications", broker.url()),
                "pollEvery",
                "20ms",
                "tenants",
                "t9");
        return pod.with("sources", List.of(source))
                .with("auth.keystone", JsonObject.of("url", url(), "username", "gate", "password", "secret"))
                .with("auth.keystone.project", "service")
                .with("auth.keystone.timeout", "30s");
    }

    synchronized void revoke(Instant time, JsonObject keys) {
        String second = time.truncatedTo(ChronoUnit.SECONDS).toString().replace("Z", ".000000Z");
        revocations.add(
                JsonObject.of("issued_before", second, "revoked_at", second).mergeIn(keys));
    }

    /** @param kind {@code user}, {@code project} or {@code domain} */
    void set(String kind, String id, JsonObject fields) {
        resources.put(kind + "s/" + id, JsonObject.of(kind, fields));
    }

    void revokeServiceTokens() {
        tokens.clear();
    }

    @Override
    protected Reply reply(String path, MultiMap parameters, MultiMap headers) {
        String token = headers.get("X-Auth-Token");
        if (token == null) {
            String issued = "token-" + logIns.incrementAndGet();
            tokens.add(issued);
            return new Reply(201, Map.of(), Map.of("X-Subject-Token", issued));
        }
        if (!tokens.contains(token)) {
            return Reply.of(401);
        }
        if (!path.equals("/v3/OS-REVOKE/events")) {
            return Reply.found(resources.get(path.substring("/v3/".length())));
        }
        Instant since = Instant.parse(parameters.get("since"));
        return Reply.found(Map.of(
                "events",
                revocations.stream()
                        .filter(event -> event.getInstant("revoked_at").isAfter(since))
                        .sorted(Comparator.comparing(event -> event.getInstant("revoked_at")))
                        .toList()));
    }
}
