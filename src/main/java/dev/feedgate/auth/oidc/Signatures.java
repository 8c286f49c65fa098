package dev.feedgate.auth.oidc;

import dev.feedgate.config.IssuerSettings;
import dev.feedgate.feed.Refusal;
import dev.feedgate.observe.Shedding;
import io.micrometer.core.instrument.MeterRegistry;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.WorkerExecutor;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;

/**
 * Finds the key of one issuer that made a signature. Any thread may call it.
 *
 * <p>A signature that no known key made causes a fetch of the keys, since the issuer may have added a key, or replaced
 * one and kept its id. {@link IssuerKeys} limits how often that happens, so forged tokens cannot flood the issuer.
 *
 * <p>Forged tokens cannot stall an event loop either. A signature is verified on the caller's thread only if a single
 * quick key fits it, which saves good tokens the trip to a worker. After one wrong signature, every signature goes to
 * the workers for a second, so a flood costs the event loops only the parsing of its requests.
 */
final class Signatures {
    /** How many of the issuer's keys are tried on a token that names none. */
    private static final int MAX_TRIED = 8;

    /** How many signatures may wait for a worker. */
    private static final int MAX_PENDING = 1000;

    /** How many callers of {@link #verifyPatiently} may wait for the next fetch of the keys. */
    static final int MAX_PATIENT = 500;

    /** How many other callers may wait for a fetch that is under way. */
    private static final int MAX_WAITING = 10_000;

    private static final long WARY_NANOS = TimeUnit.SECONDS.toNanos(1);

    private final IssuerKeys keys;
    private final WorkerExecutor workers;
    private final Shedding shedding;
    private final AtomicInteger pending = new AtomicInteger();

    /** Counted apart, so that a flood of forged access tokens cannot cost a logout its turn. */
    private final AtomicInteger pendingPatiently = new AtomicInteger();

    private final AtomicInteger patient = new AtomicInteger();
    private final AtomicInteger waiting = new AtomicInteger();
    private volatile long lastWrongAt = System.nanoTime() - WARY_NANOS;

    /** Begins to fetch the keys, and does not wait for them. */
    Signatures(Vertx vertx, IssuerSettings settings, MeterRegistry metrics) {
        this(vertx, settings, metrics, IssuerKeys.MIN_INTERVAL);
    }

    /** @param minInterval the shortest time between two fetches that tokens cause */
    Signatures(Vertx vertx, IssuerSettings settings, MeterRegistry metrics, Duration minInterval) {
        this.keys = new IssuerKeys(vertx, settings, metrics, minInterval);
        this.workers = vertx.createSharedWorkerExecutor(
                "feedgate-signatures", Runtime.getRuntime().availableProcessors());
        this.shedding = new Shedding(metrics, "signatures", "too many tokens are waiting to be verified");
        keys.fetchNow();
    }

    /**
     * Gives the key that made the signature. The future completes on the caller's context, at once where it can. It
     * fails with a 401 {@link Refusal}, or with a 503 if the key cannot be known or too many signatures are waiting.
     */
    Future<SigningKey> verify(Jwt.Signature signature) {
        return verify(signature, pending, () -> bounded(waiting, MAX_WAITING, keys::refresh));
    }

    /**
     * Like {@link #verify}, for a token that its sender will not send again. Before such a token is refused, it waits
     * for a fetch of the keys that began after it arrived, which is at most ten seconds away.
     */
    Future<SigningKey> verifyPatiently(Jwt.Signature signature) {
        long arrivedAt = System.nanoTime();
        return verify(
                signature,
                pendingPatiently,
                () -> bounded(patient, MAX_PATIENT, () -> keys.fetchBegunAfter(arrivedAt)));
    }

    /** @param fetch brings the keys up to date, and tells whether the issuer could be reached */
    private Future<SigningKey> verify(Jwt.Signature signature, AtomicInteger queued, Supplier<Future<Boolean>> fetch) {
        List<SigningKey> known = keys.current();
        return findSigner(known, signature, queued).compose(found -> {
            if (found.isPresent()) {
                return Future.succeededFuture(found.get());
            }
            return fetch.get().compose(reached -> {
                List<SigningKey> current = keys.current();
                List<SigningKey> added = current.equals(known)
                        ? List.of()
                        : current.stream().filter(key -> !known.contains(key)).toList();
                return findSigner(added, signature, queued)
                        .map(signer -> signer.orElseThrow(() -> refusal(signature, current, reached)));
            });
        });
    }

    private static Refusal refusal(Jwt.Signature signature, List<SigningKey> keys, boolean issuerReached) {
        if (signature.keyId() != null && keys.stream().anyMatch(key -> key.isNamedBy(signature))) {
            return Jwt.refused("its signature is wrong");
        }
        return issuerReached
                ? Jwt.refused("it is not signed by a key of its issuer")
                : Refusal.unavailable("the token's key is unknown, and its issuer cannot be reached");
    }

    private Future<Optional<SigningKey>> findSigner(
            List<SigningKey> candidates, Jwt.Signature signature, AtomicInteger queued) {
        List<SigningKey> fitting = candidates.stream()
                .filter(key -> key.isNamedBy(signature) && key.signsWith(signature.algorithm()))
                .limit(MAX_TRIED)
                .toList();
        if (fitting.isEmpty()) {
            return Future.succeededFuture(Optional.empty());
        }
        if (fitting.size() == 1 && fitting.get(0).isQuick() && System.nanoTime() - lastWrongAt >= WARY_NANOS) {
            return Future.succeededFuture(tryEach(fitting, signature));
        }
        return bounded(queued, MAX_PENDING, () -> workers.executeBlocking(() -> tryEach(fitting, signature), false));
    }

    private Optional<SigningKey> tryEach(List<SigningKey> fitting, Jwt.Signature signature) {
        Optional<SigningKey> signer =
                fitting.stream().filter(key -> key.verifies(signature)).findFirst();
        if (signer.isEmpty()) {
            lastWrongAt = System.nanoTime();
        }
        return signer;
    }

    /** Runs the task, or fails with a 503 if {@code max} such tasks are under way. */
    private <T> Future<T> bounded(AtomicInteger underWay, int max, Supplier<Future<T>> task) {
        Future<T> result = underWay.incrementAndGet() > max ? Future.failedFuture(shedding.refuse()) : task.get();
        return result.andThen(done -> underWay.decrementAndGet());
    }
}
