package dev.feedgate.auth;

import dev.feedgate.auth.keystone.Identity;
import dev.feedgate.auth.keystone.KeystoneClient;
import dev.feedgate.auth.keystone.ServiceToken;
import dev.feedgate.config.KeystoneSettings;
import dev.feedgate.config.StartupException;
import dev.feedgate.feed.Refusal;
import dev.feedgate.observe.OutageLog;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.slf4j.LoggerFactory;

/**
 * Turns what Keystone says about a credential into an identity, a 401 or a 503. Any thread may call it. The work moves to
 * one event loop, which owns the connections, and the answers come on that loop.
 */
public final class Keystone {
    private final Future<Void> onOwnLoop;
    private final KeystoneSettings settings;
    private final KeystoneClient client;
    private final OutageLog outage;

    Keystone(Vertx vertx, KeystoneSettings settings, MeterRegistry metrics) {
        this.onOwnLoop = Future.fromCompletionStage(CompletableFuture.allOf(), vertx.getOrCreateContext());
        this.settings = settings;
        this.client = new KeystoneClient(vertx, settings, metrics);
        this.outage = new OutageLog(LoggerFactory.getLogger(Keystone.class), "Keystone at " + settings.url());
    }

    /** Logs in and validates the service token. Describes the service user, or fails with a {@link StartupException}. */
    public static Future<String> probe(Vertx vertx, KeystoneSettings settings) {
        Keystone keystone = new Keystone(vertx, settings, new SimpleMeterRegistry());
        return keystone.onOwnLoop
                .compose(there -> keystone.client.serviceUser())
                .map(identity -> keystone.describe(identity.roleNames()))
                .recover(cause -> Future.failedFuture(new StartupException(
                        "Keystone at " + settings.url() + " cannot be used: " + OutageLog.describe(cause))));
    }

    /**
     * Describes the service user. Any user may validate their own token, so only the roles tell whether the service
     * user can validate other users' tokens.
     */
    private String describe(List<String> roles) {
        boolean enough = settings.api() != KeystoneSettings.Version.V3
                || roles.contains("service")
                || roles.contains("admin")
                || (roles.contains("reader") && settings.project() == null);
        return "logged in as " + settings.username() + " with the roles " + roles
                + (enough ? "" : "; Keystone's default policy needs the role service to validate other users' tokens");
    }

    ServiceToken serviceToken() {
        return client.serviceToken();
    }

    boolean takesApiKeys() {
        return client.takesApiKeys();
    }

    /** False if Keystone cannot accept the credential, so that no call is needed to refuse it. */
    boolean couldAccept(Credential credential) {
        return credential instanceof Credential.Token token
                ? client.couldHaveIssued(token.secret())
                : client.takesApiKeys();
    }

    /** Empty if Keystone says that the credential is bad. Any doubt is a 503. */
    Future<Optional<Identity>> identify(Credential credential) {
        long timeout = settings.timeout().toMillis();
        return onOwnLoop
                .compose(there -> credential instanceof Credential.ApiKey key
                        ? client.validateApiKey(key.username(), key.secret())
                        : client.validate(((Credential.Token) credential).secret()))
                .timeout(timeout, TimeUnit.MILLISECONDS)
                .onSuccess(answered -> outage.worked())
                .recover(cause -> {
                    outage.failed(
                            cause instanceof TimeoutException
                                    ? "no answer within " + timeout + " ms"
                                    : OutageLog.describe(cause));
                    return Future.failedFuture(Refusal.unavailable("the identity service did not confirm the token"));
                });
    }
}
