package dev.feedgate.source.keystone;

import static dev.feedgate.remote.Urls.encoded;

import com.fasterxml.jackson.databind.JsonNode;
import dev.feedgate.auth.keystone.ServiceToken;
import dev.feedgate.config.KeystoneSettings;
import dev.feedgate.remote.JsonClient;
import dev.feedgate.remote.JsonItems;
import dev.feedgate.remote.JsonListClient;
import dev.feedgate.remote.RemoteFailure;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Map;
import java.util.Optional;

/** Calls Keystone's v3 API as the gateway's service user. */
final class IdentityApi {
    private final KeystoneSettings settings;
    private final ServiceToken token;
    private final JsonClient client;
    private final JsonListClient lists;

    IdentityApi(Vertx vertx, KeystoneSettings settings, ServiceToken token) {
        this.settings = settings;
        this.token = token;
        client = new JsonClient(vertx, new JsonClient.Limits(settings.timeout(), 8, 64, 1 << 20), settings.caFile());
        lists = new JsonListClient(vertx, settings.caFile());
    }

    /** From this time on, and maybe a second more: Keystone counts in whole seconds, and leaves out the one named. */
    Future<JsonItems> revocationEvents(Instant from) {
        Instant since = from.truncatedTo(ChronoUnit.SECONDS).minusSeconds(1);
        return list("OS-REVOKE/events?since=" + encoded(since.toString()), "events")
                .map(events -> {
                    if (events.status() != 200) {
                        throw refusal(events.status(), "revocation events", "service");
                    }
                    return events;
                });
    }

    /** Empty if there is no such group. */
    Future<Optional<JsonItems>> members(String group) {
        return list("groups/" + encoded(group) + "/users", "users").map(users -> switch (users.status()) {
            case 200 -> Optional.of(users);
            case 404 -> Optional.empty();
            default -> throw refusal(users.status(), "a group's members", "admin");
        });
    }

    /** @param kind {@code user}, {@code project} or {@code domain} */
    Future<Optional<JsonNode>> find(String kind, String id) {
        return token.use(secret -> client.get(url(kind + "s/" + encoded(id)), Map.of("X-Auth-Token", secret)))
                .map(answer -> {
                    JsonNode found = answer.body().path(kind);
                    if (answer.status() == 200 && found.isObject()) {
                        return Optional.of(found);
                    }
                    if (answer.status() == 404) {
                        return Optional.empty();
                    }
                    throw refusal(answer.status(), "a " + kind, "admin");
                });
    }

    private Future<JsonItems> list(String path, String field) {
        return token.use(secret -> lists.get(url(path), Map.of("X-Auth-Token", secret), field), JsonItems::status);
    }

    private RemoteFailure refusal(int status, String what, String role) {
        if (status != 403) {
            return new RemoteFailure("Keystone answered the request for " + what + " with " + status);
        }
        String scope = settings.project() == null ? "--system all" : "--project " + settings.project();
        return new RemoteFailure("the user %1$s may not read %2$s; run: openstack role add --user %1$s %3$s %4$s"
                .formatted(settings.username(), what, scope, role));
    }

    private String url(String path) {
        return settings.url() + "/v3/" + path;
    }
}
