package dev.feedgate.cli;

import io.vertx.core.json.JsonObject;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.ThreadLocalRandom;

/** Made-up events of every built-in message type, as JSON entries. */
final class DemoEvents {
    static final List<String> TENANTS = List.of("100100", "200200", "hybrid:300300");
    static final int TYPES = 7;

    private DemoEvents() {}

    /** Goes through the types in turn, and moves to the next tenant after each round. */
    static JsonObject number(long number) {
        String tenant = TENANTS.get((int) (number / TYPES % TENANTS.size()));
        String user = "user-" + (1000 + number);
        String name = "demo.user" + number;
        return switch ((int) (number % TYPES)) {
            case 0 ->
                event(
                        tenant,
                        "CREATE",
                        user,
                        product("user", 1, "USER")
                                .put("displayName", name)
                                .put("groups", "staff")
                                .put("roles", "observer"));
            case 1 ->
                event(
                        tenant,
                        "UPDATE",
                        user,
                        product("user", 2, "USER")
                                .put("displayName", name)
                                .put("multiFactorEnabled", true)
                                .put("updatedAttributes", "PASSWORD"));
            case 2 -> tokenInvalidation(tenant, UUID.randomUUID().toString());
            case 3 ->
                event(
                        tenant,
                        "DELETE",
                        user,
                        product("trr/user", 1, "TRR_USER")
                                .put("tokenCreationDate", now())
                                .put("tenants", tenant)
                                .put("tokenAuthenticatedBy", JsonObject.of("values", "PASSWORD")));
            case 4 ->
                event(
                        tenant,
                        "CREATE",
                        "idp-" + number,
                        product("idp", 1, "IDP").put("issuer", "https://sso.example.com/" + number));
            case 5 ->
                event(
                        tenant,
                        "DELETE",
                        "session-" + number,
                        product("", 1, "TOKENS")
                                .put("@type", "urn:feedgate:identity:revocation")
                                .put("by", "SESSION")
                                .put("issuedBefore", now()));
            default ->
                event(
                        tenant,
                        "UPDATE",
                        "RCN-" + number,
                        product("rcn", 1, "RCN").put("tenants", tenant));
        };
    }

    static JsonObject tokenInvalidation(String tenant, String eventId) {
        String token = "revoked-" + Long.toHexString(ThreadLocalRandom.current().nextLong());
        return entry(eventId, tenant, "DELETE", token, product("token", 1, "TOKEN"));
    }

    private static JsonObject event(String tenant, String type, String resourceId, JsonObject product) {
        return entry(UUID.randomUUID().toString(), tenant, type, resourceId, product);
    }

    private static JsonObject entry(String id, String tenant, String type, String resourceId, JsonObject product) {
        JsonObject event = new JsonObject()
                .put("id", id)
                .put("version", "1")
                .put("type", type)
                .put("tenantId", tenant)
                .put("resourceId", resourceId)
                .put("eventTime", now())
                .put("product", product);
        return JsonObject.of("content", JsonObject.of("event", event));
    }

    private static JsonObject product(String namespaceEnd, int version, String resourceType) {
        return new JsonObject()
                .put("@type", "http://docs.rackspace.com/event/identity/" + namespaceEnd)
                .put("serviceCode", "CloudIdentity")
                .put("version", String.valueOf(version))
                .put("resourceType", resourceType);
    }

    private static String now() {
        return Instant.now().truncatedTo(ChronoUnit.SECONDS).toString();
    }
}
