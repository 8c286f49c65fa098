package dev.feedgate.auth;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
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
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Stream;

/**
 * Remembers Keystone's answers until they expire or the feed revokes them, and lets concurrent requests share a call.
 *
 * <p>Nothing is evicted by an event. An answer carries the log's position from before it was asked for, and holds
 * while no later event names one of its subjects. That also covers an event that arrives while the call is in flight.
 */
final class KeystoneTokens implements TokenVerifier {
    private static final Duration REMEMBER_BAD = Duration.ofSeconds(3);

    /** Half of the connections to Keystone: the rest stay free for new requests. */
    private static final int MAX_RENEWALS = 32;

    /** An answer lapses up to this share of its time early, so that those that came together do not lapse together. */
    private static final double SPREAD = 0.1;

    private final Vertx vertx;
    private final Keystone keystone;
    private final KeystoneSettings settings;
    private final AuthSettings.Roles roles;
    private final LogView view;
    private final List<String> issuerSubjects;
    private final Shedding shedding;
    private final TaskQueue renewals;
    private final Cache<String, Grant> good;

    /** Apart from the good ones, so that a flood of nonsense cannot push those out. */
    private final Cache<String, Boolean> bad;

    private final ConcurrentHashMap<String, CompletableFuture<Grant>> calls = new ConcurrentHashMap<>();

    private record KeystoneGrant(
            Principal principal,
            Profile profile,
            List<String> subjects,
            LogView view,
            Object history,
            long askedAt,
            long untilMillis)
            implements Grant {
        @Override
        public boolean holds() {
            History now = view.history();
            for (String subject : subjects) {
                if (now.lastRevocation(subject) > askedAt) {
                    return false;
                }
            }
            return history == now.identity() && System.currentTimeMillis() < untilMillis;
        }

        @Override
        public boolean isCertain() {
            return view.isFresh() && holds();
        }
    }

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
        this.shedding = new Shedding(metrics, "keystone", "too many tokens are waiting for Keystone");
        this.renewals = new TaskQueue(vertx, Math.min(MAX_RENEWALS, settings.maxPending()), shedding);
        // An answer is kept past its time, only to know that the token is no stranger's guess.
        this.good = Caffeine.newBuilder()
                .maximumSize(settings.cacheSize())
                .expireAfterWrite(settings.cacheFor().multipliedBy(2))
                .executor(Runnable::run)
                .build();
        this.bad = Caffeine.newBuilder()
                .maximumSize(settings.cacheSize())
                .expireAfterWrite(REMEMBER_BAD)
                .executor(Runnable::run)
                .build();
    }

    @Override
    public Optional<Future<Grant>> verify(Credential credential, String fingerprint, Runnable admitCall) {
        return Optional.of(lookUp(credential, fingerprint, Duration.ZERO, admitCall));
    }

    Future<Grant> check(Credential credential, String fingerprint, Duration staleFor, Runnable admitCall) {
        return view.whenFreshWithin(staleFor, vertx)
                .compose(fresh -> lookUp(credential, fingerprint, staleFor, admitCall));
    }

    private Future<Grant> lookUp(Credential credential, String fingerprint, Duration staleFor, Runnable admitCall) {
        Grant cached = good.getIfPresent(fingerprint);
        if (cached != null && view.isFreshWithin(staleFor) && cached.holds()) {
            return Future.succeededFuture(cached);
        }
        Runnable admit = () -> {
            if (calls.size() >= settings.maxPending()) {
                throw shedding.refuse();
            }
            if (cached == null) {
                admitCall.run();
            }
        };
        // A call that began before a revocation may have the old answer. The second one begins after this request did.
        return share(credential, fingerprint, staleFor, admit)
                .compose(grant -> grant.holds()
                        ? Future.succeededFuture(grant)
                        : share(credential, fingerprint, staleFor, () -> {}));
    }

    /** The grant may have lapsed again by the time that it arrives. */
    @Override
    public Optional<Future<Grant>> renew(Credential credential, String fingerprint) {
        return Optional.of(renewals.run(() -> {
            Grant cached = good.getIfPresent(fingerprint);
            return cached != null && cached.isCertain()
                    ? Future.succeededFuture(cached)
                    : share(credential, fingerprint, Duration.ZERO, () -> {});
        }));
    }

    /** Joins the call for this credential, or starts it unless {@code admit} throws. */
    private Future<Grant> share(Credential credential, String fingerprint, Duration staleFor, Runnable admit) {
        if (!keystone.couldAccept(credential) || bad.getIfPresent(fingerprint) != null) {
            return Future.failedFuture(Authenticator.invalid());
        }
        if (!view.isFreshWithin(staleFor)) {
            view.requireConnected();
        }
        CompletableFuture<Grant> mine = new CompletableFuture<>();
        CompletableFuture<Grant> call = calls.computeIfAbsent(fingerprint, absent -> {
            admit.run();
            return mine;
        });
        if (call == mine) {
            ask(credential, fingerprint)
                    .andThen(outcome -> calls.remove(fingerprint))
                    .onComplete(mine::complete, mine::completeExceptionally);
        }
        return Future.fromCompletionStage(call, vertx.getOrCreateContext());
    }

    private Future<Grant> ask(Credential credential, String fingerprint) {
        History history = view.history();
        // This pod's own writes count too: they can be in the history before the head has reached them.
        long askedAt = history.lastChange(Feed.WHOLE);
        return keystone.identify(credential).map(found -> {
            Identity identity = found.filter(valid -> valid.expires().isAfter(Instant.now()))
                    .orElse(null);
            if (identity == null) {
                bad.put(fingerprint, true);
                good.invalidate(fingerprint);
                throw Authenticator.invalid();
            }
            Grant grant = grant(identity, history, askedAt);
            good.put(fingerprint, grant);
            return grant;
        });
    }

    private Grant grant(Identity identity, History history, long askedAt) {
        List<String> subjects = Stream.concat(identity.subjects().stream(), issuerSubjects.stream())
                .toList();
        Profile profile = new Profile(identity.userId(), identity.userName(), identity.roleNames(), identity.tenants());
        long cacheFor = Math.round(settings.cacheFor().toMillis()
                * (1 - ThreadLocalRandom.current().nextDouble(SPREAD)));
        return new KeystoneGrant(
                Principal.of(
                        "keystone:" + identity.userId(),
                        profile.roles(),
                        identity.tenantsWithAnyOf(roles.tenantReader()),
                        Map.of(),
                        roles),
                profile,
                subjects,
                view,
                history.identity(),
                askedAt,
                Math.min(identity.expires().toEpochMilli(), System.currentTimeMillis() + cacheFor));
    }
}
