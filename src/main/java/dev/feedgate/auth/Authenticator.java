package dev.feedgate.auth;

import static java.util.Objects.requireNonNull;

import dev.feedgate.auth.keystone.ServiceToken;
import dev.feedgate.config.AuthSettings;
import dev.feedgate.config.CheckSettings;
import dev.feedgate.config.KeystoneSettings;
import dev.feedgate.feed.Refusal;
import dev.feedgate.store.LogView;
import io.micrometer.core.instrument.MeterRegistry;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Finds whom a credential belongs to, by asking each kind of token in turn. Any thread may use it. */
public final class Authenticator {
    private final List<TokenVerifier> verifiers = new ArrayList<>();
    private final StaticTokens staticTokens;
    private final OidcTokens oidcTokens;
    private final @Nullable Keystone keystone;
    private final @Nullable KeystoneTokens keystoneTokens;

    public Authenticator(Vertx vertx, AuthSettings settings, LogView view, MeterRegistry metrics) {
        staticTokens = new StaticTokens(settings);
        verifiers.add(staticTokens);
        oidcTokens = new OidcTokens(vertx, settings, view, metrics);
        if (!settings.issuers().isEmpty()) {
            verifiers.add(oidcTokens);
        }
        // Keystone's tokens have no form to tell them by, so it comes last.
        KeystoneSettings remote = settings.keystone();
        if (remote == null) {
            keystone = null;
            keystoneTokens = null;
        } else {
            keystone = new Keystone(vertx, remote, metrics);
            keystoneTokens = new KeystoneTokens(vertx, keystone, remote, settings.roles(), view, metrics);
            verifiers.add(keystoneTokens);
        }
    }

    /**
     * Completes on the caller's context, or fails with a 401 or a 503.
     *
     * @param admitCall runs before an unknown credential causes a call to Keystone, and may refuse it by throwing
     */
    public Future<Grant> authenticate(Credential credential, Runnable admitCall) {
        String fingerprint = credential.fingerprint();
        return firstAnswer(verifier -> verifier.verify(credential, fingerprint, admitCall));
    }

    /** The same for a waiting reader whose grant has lapsed. It waits for its turn where a new request is refused. */
    public Future<Grant> renew(Credential credential) {
        String fingerprint = credential.fingerprint();
        return firstAnswer(verifier -> verifier.renew(credential, fingerprint));
    }

    /** The same for a proxy's check, which takes only the tokens of its own issuer, and sends no other to Keystone. */
    public Future<Grant> check(CheckSettings check, String token, Runnable admitCall) {
        Credential credential = new Credential.Token(token);
        String fingerprint = credential.fingerprint();
        if (staticTokens.verify(credential, fingerprint, admitCall).isPresent()) {
            return Future.failedFuture(invalid());
        }
        if (!check.isKeystone()) {
            return oidcTokens.check(check, token, fingerprint);
        }
        return oidcTokens.claims(token)
                ? Future.failedFuture(invalid())
                : requireNonNull(keystoneTokens).check(credential, fingerprint, check.staleFor(), admitCall);
    }

    /** The grants of tokens that are gone or changed lapse. True if there are any such, or new ones. */
    public boolean replaceStaticTokens(List<AuthSettings.StaticToken> tokens) {
        return staticTokens.replace(tokens);
    }

    /** Whether {@code Authorization: Basic} can succeed. */
    public boolean takesApiKeys() {
        return keystone != null && keystone.takesApiKeys();
    }

    /** For the pod's other calls to Keystone; null without {@code auth.keystone}. */
    public @Nullable ServiceToken keystoneServiceToken() {
        return keystone == null ? null : keystone.serviceToken();
    }

    private Future<Grant> firstAnswer(Function<TokenVerifier, Optional<Future<Grant>>> ask) {
        for (TokenVerifier verifier : verifiers) {
            Optional<Future<Grant>> answer = ask.apply(verifier);
            if (answer.isPresent()) {
                return answer.get();
            }
        }
        return Future.failedFuture(invalid());
    }

    static Refusal invalid() {
        return Refusal.unauthorized("the token is not valid; get a new one");
    }
}
