package dev.feedgate.auth;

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
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Asks Keystone about credentials, with a service token that it obtains and renews. Any thread may call it. The work
 * moves to one event loop, which owns the connections and the service token, and the answers come on that loop.
 */
public final class Keystone {
    /** After a failed log-in, so that a wrong password does not lock the account at the speed of the traffic. */
    private static final long RETRY_LOG_IN_NANOS = TimeUnit.SECONDS.toNanos(1);

    private final Future<Void> onOwnLoop;
    private final KeystoneSettings settings;
    private final Dialect dialect;
    private final KeystoneCalls calls;
    private final OutageLog outage;
    private @Nullable Future<String> serviceToken;
    private long logInFailedAt;

    Keystone(Vertx vertx, KeystoneSettings settings, MeterRegistry metrics) {
        this.onOwnLoop = Future.fromCompletionStage(CompletableFuture.allOf(), vertx.getOrCreateContext());
        this.settings = settings;
        this.dialect = Dialect.of(settings.api());
        this.calls = new KeystoneCalls(vertx, settings, metrics);
        this.outage = new OutageLog(LoggerFactory.getLogger(Keystone.class), "Keystone at " + settings.url());
    }

    /** Logs in and validates the service token. Describes the service user, or fails with a {@link StartupException}. */
    public static Future<String> probe(Vertx vertx, KeystoneSettings settings) {
        Keystone keystone = new Keystone(vertx, settings, new SimpleMeterRegistry());
        return keystone.onOwnLoop
                .compose(there -> keystone.serviceToken())
                .compose(keystone::validate)
                .map(found -> found.orElseThrow(() -> new KeystoneFailure("it does not know the token that it issued")))
                .map(identity -> keystone.describe(identity.roles()))
                .recover(cause -> Future.failedFuture(new StartupException(
                        "Keystone at " + settings.url() + " cannot be used: " + OutageLog.describe(cause))));
    }

    /** Anyone may validate a token of their own, so only the roles tell whether other users' tokens will work. */
    private String describe(List<String> roles) {
        boolean enough = settings.api() != KeystoneSettings.Version.V3
                || roles.contains("service")
                || roles.contains("admin")
                || (roles.contains("reader") && settings.project() == null);
        return "logged in as " + settings.username() + " with the roles " + roles
                + (enough ? "" : "; Keystone's default policy needs the role service to validate other users' tokens");
    }

    /** Whether it is worth a call. */
    boolean couldAccept(Credential credential) {
        return dialect.couldAccept(credential);
    }

    /** Empty if Keystone says that the credential is bad. Any doubt is a 503. */
    Future<Optional<Identity>> identify(Credential credential) {
        long timeout = settings.timeout().toMillis();
        return onOwnLoop
                .compose(there -> credential instanceof Credential.Token token
                        ? validate(token.secret())
                        : exchange((Credential.ApiKey) credential))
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

    private Future<Optional<Identity>> exchange(Credential.ApiKey key) {
        return calls.send("exchange", ((Dialect.V2) dialect).exchange(key)).compose(answer -> switch (answer.status()) {
            case 200, 203 -> validate(dialect.issued(answer));
            case 400, 401, 403, 404 -> Future.succeededFuture(Optional.empty());
            default -> throw new KeystoneFailure("it answered an API key with " + answer.status());
        });
    }

    private Future<Optional<Identity>> validate(String token) {
        Future<String> used = serviceToken();
        return ask(token, used)
                .compose(answer -> answer.status() == 401 ? ask(token, renew(used)) : Future.succeededFuture(answer))
                .map(answer -> switch (answer.status()) {
                    case 200, 203 -> Optional.of(dialect.identity(token, answer.body()));
                    case 404 -> Optional.empty();
                    case 401 ->
                        throw pauseLogIns(new KeystoneFailure("it refused a service token that it just issued"));
                    case 403 ->
                        throw new KeystoneFailure(
                                "it answered 403: " + settings.username() + " lacks a role that may validate tokens");
                    default -> throw new KeystoneFailure("it answered a validation with " + answer.status());
                });
    }

    private Future<Dialect.Answer> ask(String token, Future<String> service) {
        return service.compose(secret -> calls.send("validate", dialect.validate(secret, token)));
    }

    private Future<String> serviceToken() {
        if (serviceToken == null || (serviceToken.failed() && System.nanoTime() - logInFailedAt > RETRY_LOG_IN_NANOS)) {
            serviceToken = logIn().onFailure(cause -> logInFailedAt = System.nanoTime());
        }
        return serviceToken;
    }

    /** All who found the same service token to have run out share its renewal. */
    private Future<String> renew(Future<String> ranOut) {
        if (ranOut.equals(serviceToken)) {
            serviceToken = null;
        }
        return serviceToken();
    }

    private KeystoneFailure pauseLogIns(KeystoneFailure cause) {
        serviceToken = Future.failedFuture(cause);
        logInFailedAt = System.nanoTime();
        return cause;
    }

    private Future<String> logIn() {
        return calls.send("login", dialect.logIn(settings)).map(answer -> {
            if (answer.status() / 100 != 2) {
                throw new KeystoneFailure(
                        "it answered the log-in of " + settings.username() + " with " + answer.status());
            }
            return dialect.issued(answer);
        });
    }
}
