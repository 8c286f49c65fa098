package dev.feedgate.source.keystone;

import static dev.feedgate.remote.Urls.encoded;

import com.fasterxml.jackson.databind.JsonNode;
import dev.feedgate.auth.keystone.ServiceToken;
import dev.feedgate.config.KeystoneSettings;
import dev.feedgate.remote.JsonClient;
import dev.feedgate.remote.JsonItems;
import dev.feedgate.remote.JsonListClient;
import dev.feedgate.remote.RemoteFailure;
import dev.feedgate.source.SourceEvent.LookUp;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/** Calls Keystone's v3 API as the gateway's service user. */
final class IdentityApi {
    private final KeystoneSettings settings;
    private final ServiceToken token;
    private final JsonClient client;
    private final JsonListClient lists;

    /** Groups have connections of their own, so that groups which hang do not hold up the revocation events. */
    private final JsonListClient groups;

    IdentityApi(Vertx vertx, KeystoneSettings settings, ServiceToken token) {
        this.settings = settings;
        this.token = token;
        // There are connections for each kind of look-up at once: names, users, projects and domains.
        client = new JsonClient(
                vertx, new JsonClient.Limits(settings.timeout(), 4 * LookUp.AT_ONCE, 64, 1 << 20), settings.caFile());
        groups = new JsonListClient(vertx, settings.caFile());
        lists = new JsonListClient(vertx, settings.caFile());
    }

    /** The events from this time on, and maybe older ones, since Keystone leaves out the whole second that is named. */
    Future<JsonItems> revocationEvents(Instant from) {
        Instant since = from.truncatedTo(ChronoUnit.SECONDS).minusSeconds(1);
        String url = url("OS-REVOKE/events?since=" + encoded(since.toString()));
        return list(headers -> lists.get(url, headers, "events")).map(events -> {
            if (events.status() != 200) {
                throw refusal(events.status(), "revocation events", "service");
            }
            return events;
        });
    }

    /** Empty if there is no such group. */
    Future<Optional<JsonItems>> members(String group, Duration patience) {
        String url = url("groups/" + encoded(group) + "/users");
        return list(headers -> groups.get(url, headers, "users", patience)).map(users -> switch (users.status()) {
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

    private Future<JsonItems> list(Function<Map<String, String>, Future<JsonItems>> call) {
        return token.use(secret -> call.apply(Map.of("X-Auth-Token", secret)), JsonItems::status);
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
