package dev.feedgate.auth;

import static java.util.Objects.requireNonNull;

import dev.feedgate.auth.keystone.ServiceToken;
import dev.feedgate.auth.oidc.Issuer;
import dev.feedgate.config.AuthSettings;
import dev.feedgate.config.CheckSettings;
import dev.feedgate.config.KeystoneSettings;
import dev.feedgate.config.Settings;
import dev.feedgate.feed.Refusal;
import dev.feedgate.store.LogView;
import io.micrometer.core.instrument.MeterRegistry;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Authenticates callers of the feed with each configured kind of token, and owns the configured checks. Any thread may
 * use it.
 */
public final class Authenticator {
    /** Each check gets at least this many bytes for its issuer's answers, or every request would cause a call. */
    private static final long MIN_ANSWER_MEMORY = 1 << 20;

    private final List<TokenVerifier> verifiers = new ArrayList<>();
    private final Map<String, Check> checks = new LinkedHashMap<>();
    private final AuthSettings.Roles roles;
    private final StaticTokens staticTokens;
    private final OidcTokens oidcTokens;
    private final @Nullable Keystone keystone;

    public Authenticator(Vertx vertx, Settings all, LogView view, MeterRegistry metrics) {
        AuthSettings settings = all.auth();
        roles = settings.roles();
        staticTokens = new StaticTokens(settings);
        verifiers.add(staticTokens);
        oidcTokens = new OidcTokens(vertx, settings, view, metrics);
        if (!settings.issuers().isEmpty()) {
            verifiers.add(oidcTokens);
        }
        // Keystone's tokens have no form to tell them by, so Keystone is asked last.
        KeystoneSettings remote = settings.keystone();
        KeystoneTokens keystoneTokens = null;
        if (remote == null) {
            keystone = null;
        } else {
            keystone = new Keystone(vertx, remote, metrics);
            keystoneTokens = new KeystoneTokens(vertx, keystone, remote, roles, view, metrics);
            verifiers.add(keystoneTokens);
        }

        long asking =
                all.checks().stream().filter(check -> check.askIssuer() != null).count();
        for (CheckSettings check : all.checks()) {
            IssuerAnswers answers = check.askIssuer() == null
                    ? null
                    : new IssuerAnswers(
                            vertx,
                            check,
                            issuer(check.issuer()),
                            oidcTokens,
                            Math.max(MIN_ANSWER_MEMORY, settings.tokenMemory() / asking),
                            metrics);
            checks.put(
                    check.name(),
                    new Check(check, staticTokens, oidcTokens, keystoneTokens, answers, view.sourceLags()));
        }
    }

    /**
     * Finds whom a credential at the feed's own routes belongs to, by asking each kind of token in turn. Completes on
     * the caller's context, or fails with a 401 or a 503.
     *
     * @param admitCall runs before an unknown credential causes a call to Keystone, and may refuse it by throwing
     */
    public Future<Grant> authenticate(Credential credential, Runnable admitCall) {
        String fingerprint = credential.fingerprint();
        return firstAnswer(verifier -> verifier.verify(credential, fingerprint, admitCall));
    }

    /**
     * Authenticates a waiting reader again once its grant has lapsed. If Keystone is busy, the renewal waits for its
     * turn, whereas a new request would be refused.
     */
    public Future<Grant> renew(Credential credential) {
        String fingerprint = credential.fingerprint();
        return firstAnswer(verifier -> verifier.renew(credential, fingerprint));
    }

    public Collection<Check> checks() {
        return Collections.unmodifiableCollection(checks.values());
    }

    /** @param url the url of one of {@code auth.issuers} */
    public Issuer issuer(String url) {
        return requireNonNull(oidcTokens.issuer(url));
    }

    /** The static token with this secret, if it may use introspection. Its profile has the token's name. */
    public @Nullable Grant introspector(String secret) {
        Grant grant = staticTokens.find(new Credential.Token(secret).fingerprint());
        return grant == null || Collections.disjoint(grant.profile().roles(), roles.introspector()) ? null : grant;
    }

    /** Makes the grants of removed and changed tokens lapse. True if the new list differs from the old. */
    public boolean replaceStaticTokens(List<AuthSettings.StaticToken> tokens) {
        return staticTokens.replace(tokens);
    }

    /** Whether {@code Authorization: Basic} can succeed. */
    public boolean takesApiKeys() {
        return keystone != null && keystone.takesApiKeys();
    }

    /** The gateway's own token, for the pod's other calls to Keystone. It is null without {@code auth.keystone}. */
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
