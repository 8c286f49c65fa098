package dev.feedgate.auth.oidc;

import static java.util.Objects.requireNonNullElse;

import dev.feedgate.config.IssuerSettings;
import dev.feedgate.feed.Refusal;
import dev.feedgate.observe.Shedding;
import dev.feedgate.revocation.RevocationRule;
import dev.feedgate.revocation.TokenNames;
import io.micrometer.core.instrument.MeterRegistry;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.WorkerExecutor;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;

/** Verifies the access tokens of one OIDC issuer. Any thread may use it. */
public final class Issuer {
    /** How many of the issuer's keys are tried on a token that names none. */
    private static final int MAX_TRIED = 8;

    /** How many slow signatures may wait for a worker. */
    private static final int MAX_PENDING = 1000;

    /** @param name empty if the token has none */
    public record Verified(VerifiedToken token, String user, String name, List<String> roles, List<String> tenants) {}

    private final IssuerSettings settings;
    private final IssuerKeys keys;
    private final WorkerExecutor workers;
    private final Shedding shedding;
    private final AtomicInteger pending = new AtomicInteger();

    /** Begins to fetch the keys, and does not wait for them. */
    public Issuer(Vertx vertx, IssuerSettings settings, MeterRegistry metrics) {
        this.settings = settings;
        this.keys = new IssuerKeys(vertx, settings, metrics);
        this.workers = vertx.createSharedWorkerExecutor(
                "feedgate-signatures", Runtime.getRuntime().availableProcessors());
        this.shedding = new Shedding(metrics, "signatures", "too many tokens are waiting to be verified");
        keys.fetchNow();
    }

    public IssuerSettings settings() {
        return settings;
    }

    /**
     * Completes on the caller's context, or fails with a 401 or a 503. What is cheap comes first, so that a token that
     * is bad anyway costs no signature and no fetch.
     */
    public Future<Verified> verify(Jwt jwt) {
        try {
            Jwt.Signature signature = jwt.signature();
            String user = jwt.text("sub");
            if (user == null) {
                throw Jwt.refused("it names no user in sub");
            }
            long validUntil = validUntil(jwt);
            return signer(signature).map(key -> describe(jwt, user, key, validUntil));
        } catch (Refusal refusal) {
            return Future.failedFuture(refusal);
        }
    }

    private long validUntil(Jwt jwt) {
        long now = System.currentTimeMillis();
        long expires = jwt.time("exp");
        long issuedAt = jwt.time("iat");
        long tooOld = issuedAt + settings.maxTokenAge().toMillis();
        if (expires <= now) {
            throw Jwt.refused("it has expired");
        }
        if (Math.max(issuedAt, jwt.has("nbf") ? jwt.time("nbf") : 0) > now + RevocationRule.LEEWAY.toMillis()) {
            throw Jwt.refused("it is from the future");
        }
        if (tooOld <= now) {
            throw Jwt.refused("it is older than maxTokenAge");
        }
        return Math.min(expires, tooOld);
    }

    private Future<SigningKey> signer(Jwt.Signature signature) {
        List<SigningKey> known = keys.current();
        return tryKeys(known, signature).compose(found -> {
            if (found.isPresent()) {
                return Future.succeededFuture(found.get());
            }
            if (signature.keyId() != null && known.stream().anyMatch(key -> key.isNamedBy(signature))) {
                throw Jwt.refused("its signature is wrong");
            }
            return keys.refresh()
                    .compose(fetched -> tryKeys(
                            keys.current().stream()
                                    .filter(key -> !known.contains(key))
                                    .toList(),
                            signature))
                    .map(again -> again.orElseThrow(() -> Jwt.refused("it is not signed by a key of its issuer")));
        });
    }

    private Future<Optional<SigningKey>> tryKeys(List<SigningKey> all, Jwt.Signature signature) {
        List<SigningKey> fitting = all.stream()
                .filter(key -> key.isNamedBy(signature) && key.signsWith(signature.algorithm()))
                .limit(MAX_TRIED)
                .toList();
        Supplier<Optional<SigningKey>> find =
                () -> fitting.stream().filter(key -> key.verifies(signature)).findFirst();
        if (fitting.stream().allMatch(SigningKey::isQuick)) {
            return Future.succeededFuture(find.get());
        }
        Future<Optional<SigningKey>> found = pending.incrementAndGet() > MAX_PENDING
                ? Future.failedFuture(shedding.refuse())
                : workers.executeBlocking(find::get, false);
        return found.andThen(done -> pending.decrementAndGet());
    }

    private Verified describe(Jwt jwt, String user, SigningKey key, long validUntil) {
        List<String> tenants = jwt.names(settings.tenantsClaim());
        String party = jwt.text("azp");
        TokenNames names = new TokenNames(
                jwt.signedPart(),
                jwt.text("jti"),
                settings.url(),
                user,
                jwt.text("sid"),
                party == null ? jwt.text("client_id") : party,
                tenants);
        return new Verified(
                new VerifiedToken(
                        key,
                        jwt.audiences(),
                        jwt.time("iat"),
                        validUntil,
                        RevocationRule.keysOf(names, settings.revokeOn())),
                user,
                requireNonNullElse(jwt.text("preferred_username"), ""),
                jwt.names(settings.rolesClaim()),
                tenants);
    }
}
