package dev.feedgate.auth;

import dev.feedgate.config.KeystoneSettings;
import dev.feedgate.config.StartupException;
import dev.feedgate.feed.Refusal;
import dev.feedgate.observe.OutageLog;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Asks Keystone about credentials, with a service token that it obtains and renews. Any thread may use it. */
public final class Keystone {
    /** After a failed log-in, so that a wrong password does not lock the account at the speed of the traffic. */
    private static final long RETRY_LOG_IN_NANOS = TimeUnit.SECONDS.toNanos(1);

    private final KeystoneSettings settings;
    private final Dialect dialect;
    private final KeystoneCalls calls;
    private final OutageLog outage;
    private @Nullable Future<String> serviceToken;
    private volatile long logInEnded;

    Keystone(Vertx vertx, KeystoneSettings settings, MeterRegistry metrics) {
        this.settings = settings;
        this.dialect = Dialect.of(settings.api());
        this.calls = new KeystoneCalls(vertx, settings, metrics);
        this.outage = new OutageLog(LoggerFactory.getLogger(Keystone.class), "Keystone at " + settings.url());
    }

    /** Logs in and validates the service token. Describes the service user, or fails with a {@link StartupException}. */
    public static Future<String> probe(Vertx vertx, KeystoneSettings settings) {
        Keystone keystone = new Keystone(vertx, settings, new SimpleMeterRegistry());
        return keystone.logIn()
                .compose(token -> keystone.validate(token, Future.succeededFuture(token), false))
                .map(found -> found.orElseThrow(() -> new KeystoneFailure("it does not know the token that it issued")))
                .map(identity -> "logged in as " + settings.username() + " with the roles " + identity.roles())
                .recover(cause -> Future.failedFuture(new StartupException(
                        "Keystone at " + settings.url() + " cannot be used: " + OutageLog.describe(cause))));
    }

    /** Whether it is worth a call. */
    boolean couldAccept(Credential credential) {
        return credential instanceof Credential.Token token
                ? Dialect.isToken(token.secret())
                : dialect instanceof Dialect.V2;
    }

    /** Empty if Keystone says that the credential is bad. Any doubt is a 503. */
    Future<Optional<Identity>> identify(Credential credential) {
        Future<Optional<Identity>> found = credential instanceof Credential.Token token
                ? validate(token.secret(), serviceToken(null), true)
                : exchange((Credential.ApiKey) credential);
        return found.timeout(settings.timeout().toMillis(), TimeUnit.MILLISECONDS)
                .onSuccess(answered -> outage.worked())
                .recover(cause -> {
                    outage.failed(OutageLog.describe(cause));
                    return Future.failedFuture(Refusal.unavailable("the identity service did not confirm the token"));
                });
    }

    private Future<Optional<Identity>> exchange(Credential.ApiKey key) {
        return calls.send("exchange", ((Dialect.V2) dialect).exchange(key)).compose(answer -> switch (answer.status()) {
            case 200, 203 -> validate(dialect.issued(answer), serviceToken(null), true);
            case 401, 403, 404 -> Future.succeededFuture(Optional.empty());
            default -> throw new KeystoneFailure("it answered an API key with " + answer.status());
        });
    }

    private Future<Optional<Identity>> validate(String token, Future<String> service, boolean mayRenew) {
        return service.compose(serviceToken -> calls.send("validate", dialect.validate(serviceToken, token)))
                .compose(answer -> {
                    if (answer.status() == 401 && mayRenew) {
                        return validate(token, serviceToken(service), false);
                    }
                    return Future.succeededFuture(
                            switch (answer.status()) {
                                case 200, 203 -> Optional.of(dialect.identity(token, answer.body()));
                                case 404 -> Optional.empty();
                                case 403 ->
                                    throw new KeystoneFailure("it answered 403: " + settings.username()
                                            + " lacks a role that may validate tokens");
                                default ->
                                    throw new KeystoneFailure("it answered a validation with " + answer.status());
                            });
                });
    }

    /** The current service token. All callers who found the same one to have run out share its renewal. */
    @SuppressWarnings("ReferenceEquality")
    private synchronized Future<String> serviceToken(@Nullable Future<String> ranOut) {
        if (serviceToken == null
                || serviceToken == ranOut
                || (serviceToken.failed() && System.nanoTime() - logInEnded > RETRY_LOG_IN_NANOS)) {
            serviceToken = logIn().andThen(ended -> logInEnded = System.nanoTime());
        }
        return serviceToken;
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
