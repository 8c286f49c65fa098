package dev.feedgate.auth;

import dev.feedgate.auth.keystone.Identity;
import dev.feedgate.config.AuthSettings;
import dev.feedgate.config.KeystoneSettings;
import dev.feedgate.feed.Feed;
import dev.feedgate.feed.MessageType;
import dev.feedgate.observe.Shedding;
import dev.feedgate.store.History;
import dev.feedgate.store.LogView;
import io.micrometer.core.instrument.MeterRegistry;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Validates tokens at Keystone, and believes each answer until it lapses or an event in the feed puts it in doubt. */
final class KeystoneTokens implements TokenVerifier {
    /** Renewals may use half of the connections to Keystone, so that the rest stay free for new requests. */
    private static final int MAX_RENEWALS = 32;

    private final Vertx vertx;
    private final Keystone keystone;
    private final KeystoneSettings settings;
    private final AuthSettings.Roles roles;
    private final LogView view;
    private final List<String> issuerSubjects;
    private final TaskQueue renewals;
    private final RemoteAnswers<String, KeystoneGrant> answers;

    KeystoneTokens(
            Vertx vertx,
            Keystone keystone,
            KeystoneSettings settings,
            AuthSettings.Roles roles,
            LogView view,
            MeterRegistry metrics) {
        this.vertx = vertx;
        this.keystone = keystone;
        this.settings = settings;
        this.roles = roles;
        this.view = view;
        this.issuerSubjects = Stream.of("", "/", "/v3", "/v3/", "/v2.0", "/v2.0/")
                .map(ending -> MessageType.Revokes.ISSUER.subject(settings.url() + ending))
                .toList();
        Shedding shedding = new Shedding(metrics, "keystone", "too many tokens are waiting for Keystone");
        this.renewals = new TaskQueue(vertx, Math.min(MAX_RENEWALS, settings.maxPending()), shedding);
        this.answers = new RemoteAnswers<>(
                vertx,
                new RemoteAnswers.Limits(
                        settings.cacheFor().multipliedBy(2), settings.cacheSize(), settings.cacheSize()),
                grant -> 1,
                shedding);
    }

    @Override
    public Optional<Future<Grant>> verify(Credential credential, String fingerprint, Runnable admitCall) {
        return Optional.of(
                lookUp(credential, fingerprint, Duration.ZERO, admitCall).map(grant -> grant));
    }

    Future<Verdict> judge(Credential credential, String fingerprint, Duration staleFor, Runnable admitCall) {
        return view.whenFreshWithin(staleFor, vertx)
                .compose(fresh -> lookUp(credential, fingerprint, staleFor, admitCall))
                .compose(
                        grant -> Future.succeededFuture(new Verdict.Good(grant)),
                        failure -> Verdict.ofFailure(failure, null));
    }

    /** An event during the call can make the new grant lapse at once, so the caller has to check the grant again. */
    @Override
    public Optional<Future<Grant>> renew(Credential credential, String fingerprint) {
        return Optional.of(
                renewals.run(() -> ask(credential, fingerprint, Duration.ZERO, RemoteAnswers.Admission.ALWAYS)
                        .map(grant -> grant)));
    }

    private Future<KeystoneGrant> lookUp(
            Credential credential, String fingerprint, Duration staleFor, Runnable admitCall) {
        KeystoneGrant cached = answers.accepted(fingerprint);
        if (cached != null && view.isFreshWithin(staleFor) && cached.holds()) {
            return Future.succeededFuture(cached);
        }
        RemoteAnswers.Admission admission =
                new RemoteAnswers.Admission(settings.maxPending(), cached == null ? admitCall : () -> {});
        // A call that began before a revocation may have the old answer. The second call begins after this request did.
        return ask(credential, fingerprint, staleFor, admission)
                .compose(grant -> grant.holds()
                        ? Future.succeededFuture(grant)
                        : ask(credential, fingerprint, staleFor, RemoteAnswers.Admission.ALWAYS));
    }

    private Future<KeystoneGrant> ask(
            Credential credential, String fingerprint, Duration staleFor, RemoteAnswers.Admission admission) {
        if (!keystone.couldAccept(credential) || answers.wasJustRejected(fingerprint)) {
            return Future.failedFuture(Authenticator.invalid());
        }
        if (!view.isFreshWithin(staleFor)) {
            view.requireConnected();
        }
        return answers.ask(
                        fingerprint,
                        grant -> view.isFreshWithin(staleFor) && grant.holds(),
                        admission,
                        () -> call(credential))
                .map(answer -> answer.orElseThrow(Authenticator::invalid));
    }

    private Future<Optional<KeystoneGrant>> call(Credential credential) {
        History history = view.history();
        // This pod's own writes count too: they can be in the history before the head has reached them.
        long askedAt = history.lastChange(Feed.WHOLE);
        return keystone.identify(credential)
                .map(found -> found.filter(identity -> identity.expires().isAfter(Instant.now()))
                        .map(identity -> grant(identity, history, askedAt)));
    }

    private KeystoneGrant grant(Identity identity, History history, long askedAt) {
        Profile profile = new Profile(identity.userId(), identity.userName(), identity.roleNames(), identity.tenants());
        return new KeystoneGrant(
                Principal.of(
                        "keystone:" + identity.userId(),
                        profile.roles(),
                        identity.tenantsWithAnyOf(roles.tenantReader()),
                        Map.of(),
                        roles),
                profile,
                settings.url(),
                identity.auditId(),
                Stream.concat(identity.subjects().stream(), issuerSubjects.stream())
                        .toList(),
                view,
                history.identity(),
                askedAt,
                Math.min(
                        identity.expires().toEpochMilli(),
                        System.currentTimeMillis() + RemoteAnswers.lifetime(settings.cacheFor())));
    }
}
