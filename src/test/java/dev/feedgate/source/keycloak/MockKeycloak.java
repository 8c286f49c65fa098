package dev.feedgate.source.keycloak;

import dev.feedgate.source.MockServer;
import dev.feedgate.support.PodBuilder;
import io.vertx.core.MultiMap;
import io.vertx.core.json.JsonObject;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;

/** The realm {@code staff} as a service account sees it. Like Keycloak's, its events have no order within a millisecond. */
public final class MockKeycloak extends MockServer {
    private static final String ADMIN = "/admin/realms/staff/";

    /** The answer for each path below the realm's admin URL. */
    public final Map<String, Object> resources = new ConcurrentHashMap<>();

    public final JsonObject switches =
            JsonObject.of("eventsEnabled", true, "adminEventsEnabled", true, "adminEventsDetailsEnabled", true);

    private final Map<String, List<JsonObject>> lists =
            Map.of("events", new ArrayList<>(), "admin-events", new ArrayList<>());
    private final Set<String> tokens = ConcurrentHashMap.newKeySet();
    private final Random random = new Random(1);
    private volatile boolean pruning;

    public MockKeycloak() {
        resources.put("events/config", switches);
        resources.put("users", List.of());
    }

    public String issuer() {
        return url() + "/realms/staff";
    }

    public PodBuilder readBy(PodBuilder pod, String... tenants) {
        return readBy(pod, Duration.ofMillis(20), tenants);
    }

    public PodBuilder readBy(PodBuilder pod, Duration every, String... tenants) {
        Map<String, Object> server =
                Map.of("url", url(), "realm", "staff", "clientId", "gate", "clientSecret", "s&cret");
        return pod.with(
                "sources",
                List.of(Map.of(
                        "name",
                        "staff",
                        "keycloak",
                        server,
                        "pollEvery",
                        every.toMillis() + "ms",
                        "tenants",
                        List.of(tenants))));
    }

    /** @param fields name, value, name, value; a time among them replaces the present */
    void userEvent(String type, Object... fields) {
        add("events", JsonObject.of("type", type, "clientId", "web"), fields);
    }

    void adminEvent(String operation, String type, String path, Object representation, Object... fields) {
        JsonObject event = JsonObject.of("operationType", operation, "resourceType", type, "resourcePath", path);
        add(
                "admin-events",
                event.put("representation", representation == null ? null : representation.toString()),
                fields);
    }

    /** Returns the session's id. */
    String logOut(long time) {
        String session = UUID.randomUUID().toString();
        if (random.nextBoolean()) {
            userEvent("LOGOUT", "sessionId", session, "time", time);
        } else {
            adminEvent("DELETE", "USER_SESSION", "sessions/" + session, null, "time", time);
        }
        return session;
    }

    public String logOut() {
        return logOut(System.currentTimeMillis());
    }

    void setEnabled(String user, boolean enabled, long time) {
        adminEvent("UPDATE", "USER", "users/" + user, JsonObject.of("enabled", enabled), "time", time);
    }

    void revokeServiceTokens() {
        tokens.clear();
    }

    /** From now on, each page of user events removes the events before those that it asks for. */
    void pruneBehindTheReader() {
        pruning = true;
    }

    @Override
    protected Reply reply(String path, MultiMap parameters, MultiMap headers) {
        if (path.equals("/realms/staff/.well-known/openid-configuration")) {
            return Reply.found(Map.of("issuer", issuer()));
        }
        if (path.equals("/realms/staff/protocol/openid-connect/token")) {
            String token = "token-" + logIns.incrementAndGet();
            tokens.add("Bearer " + token);
            return "s&cret".equals(parameters.get("client_secret"))
                    ? Reply.found(Map.of("access_token", token))
                    : Reply.of(401);
        }
        if (!path.startsWith(ADMIN) || !tokens.contains(headers.get("Authorization"))) {
            return Reply.of(path.startsWith(ADMIN) ? 401 : 404);
        }
        String name = path.substring(ADMIN.length());
        return Reply.found(lists.containsKey(name) ? page(lists.get(name), parameters) : resources.get(name));
    }

    private List<JsonObject> page(List<JsonObject> list, MultiMap parameters) {
        long from = Long.parseLong(parameters.get("dateFrom"));
        List<String> types = parameters.getAll("type");
        if (pruning && !types.isEmpty()) {
            list.removeIf(event -> event.getLong("time") < from);
        }
        Collections.shuffle(list, random);
        return list.stream()
                .filter(event -> event.getLong("time") >= from)
                .filter(event -> types.isEmpty() || types.contains(event.getString("type")))
                .sorted(Comparator.comparing(event -> event.getLong("time")))
                .limit(Long.parseLong(parameters.get("max")))
                .toList();
    }

    private synchronized void add(String list, JsonObject event, Object... fields) {
        event.put("id", UUID.randomUUID().toString()).put("time", System.currentTimeMillis());
        for (int i = 0; i < fields.length; i += 2) {
            event.put((String) fields[i], fields[i + 1]);
        }
        lists.get(list).add(event);
    }
}
