package dev.feedgate.source.keystone;

import dev.feedgate.auth.keystone.ServiceToken;
import dev.feedgate.config.BrokerSettings;
import dev.feedgate.config.KeystoneSettings;
import dev.feedgate.observe.OutageLog;
import dev.feedgate.remote.JsonItems;
import dev.feedgate.source.Source;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One Keystone. Its revocation events and its notifications are separate channels, so revocations still arrive while
 * the broker is away.
 */
public final class KeystoneSource implements Source {
    private final Vertx vertx;
    private final IdentityApi api;
    private final LookUps lookUps;
    private final @Nullable BrokerSettings broker;
    private final String queue;

    /** @param token the service token that also validates users' tokens. Sharing it limits the tries of a wrong password */
    public KeystoneSource(
            Vertx vertx, String name, KeystoneSettings server, ServiceToken token, @Nullable BrokerSettings broker) {
        this.vertx = vertx;
        this.api = new IdentityApi(vertx, server, token);
        this.lookUps = new LookUps(api);
        this.broker = broker;
        this.queue = "feedgate." + name;
    }

    @Override
    public List<Channel> channels() {
        Channel revocations = new Channel("revocation events", place -> new RevocationReader(api, lookUps, place));
        BrokerSettings from = broker;
        return from == null
                ? List.of(revocations)
                : List.of(
                        revocations,
                        new Channel(
                                "notifications",
                                place -> new NotificationReader(new BrokerQueue(vertx, from, queue), lookUps)));
    }

    @Override
    public Future<Optional<String>> userName(String userId) {
        return api.find("user", userId)
                .map(found -> found.map(user -> user.path("name").textValue()));
    }

    @Override
    public Future<Findings> inspect() {
        List<String> problems = new ArrayList<>();
        List<String> warnings = new ArrayList<>();
        List<Future<?>> tries = new ArrayList<>();
        tries.add(api.revocationEvents(Instant.now()).onSuccess(JsonItems::close));
        if (broker != null) {
            // Keystone says 403 before it says 404, so nothing has to exist.
            tries.add(api.find("user", "none")
                    .compose(user -> api.find("project", "none"))
                    .compose(project -> api.find("domain", "none"))
                    .compose(domain -> api.members("none", Duration.ofSeconds(8)))
                    .onSuccess(members -> members.ifPresent(JsonItems::close)));
            tries.add(inspect(broker, warnings));
        }
        String summary = broker == null
                ? "revocation events only; without notifications there are no user events"
                : "revocation events, and notifications from " + broker;
        return Future.join(tries).transform(tried -> {
            tries.stream()
                    .filter(Future::failed)
                    .map(failed -> OutageLog.describe(failed.cause()))
                    .distinct()
                    .forEach(problems::add);
            return Future.succeededFuture(new Findings(summary, problems, warnings));
        });
    }

    private Future<?> inspect(BrokerSettings from, List<String> warnings) {
        BrokerQueue connection = new BrokerQueue(vertx, from, queue);
        return connection.exchangeExists().andThen(exists -> {
            connection.close();
            if (exists.succeeded() && !exists.result()) {
                warnings.add(from + " has no exchange " + from.exchange() + ", so Keystone has sent it nothing yet;"
                        + " keystone.conf needs driver = messagingv2 under [oslo_messaging_notifications]");
            }
        });
    }
}
