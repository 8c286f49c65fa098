package dev.feedgate.auth;

import static java.util.Objects.requireNonNullElse;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.feedgate.feed.Refusal;
import dev.feedgate.observe.Shedding;
import io.vertx.core.AsyncResult;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Remembers what Keystone or an issuer has said about tokens, and bounds the calls to it. Any thread may use it.
 *
 * <p>A token has at most one call under way, which concurrent requests share, so an older answer can never overwrite a
 * newer one. Rejections are kept apart from acceptances, so a flood of junk cannot push out the tokens that work.
 *
 * @param <K> what a token is known by, which is never the token itself
 * @param <A> what is remembered about a token that the server accepts
 */
final class RemoteAnswers<K, A> {
    private static final Duration REMEMBER_REJECTED = Duration.ofSeconds(3);

    /**
     * An answer lapses early by up to this share of its lifetime, so that answers that came together do not lapse
     * together.
     */
    private static final double SPREAD = 0.1;

    /**
     * @param keepFor how long an acceptance is kept. Past its own lapse, it only shows that the token is not a guess
     * @param maxWeight for all acceptances together, in the unit of the function that weighs them
     */
    record Limits(Duration keepFor, long maxWeight, int maxRejected) {}

    /**
     * The conditions for starting a new call. Joining one that is under way has none.
     *
     * @param maxCalls no call is started while this many are under way
     * @param charge runs before a call starts, and may refuse it by throwing
     */
    record Admission(int maxCalls, Runnable charge) {
        static final Admission ALWAYS = new Admission(Integer.MAX_VALUE, () -> {});
    }

    private final Vertx vertx;
    private final Shedding shedding;
    private final Cache<K, A> accepted;
    private final Cache<K, Boolean> rejected;
    private final ConcurrentHashMap<K, CompletableFuture<Optional<A>>> calls = new ConcurrentHashMap<>();
    private final AtomicInteger underWay = new AtomicInteger();

    RemoteAnswers(Vertx vertx, Limits limits, ToIntFunction<A> weight, Shedding shedding) {
        this.vertx = vertx;
        this.shedding = shedding;
        this.accepted = Caffeine.newBuilder()
                .maximumWeight(limits.maxWeight())
                .<K, A>weigher((token, answer) -> weight.applyAsInt(answer))
                .expireAfterWrite(limits.keepFor())
                .executor(Runnable::run)
                .build();
        this.rejected = Caffeine.newBuilder()
                .maximumSize(limits.maxRejected())
                .expireAfterWrite(REMEMBER_REJECTED)
                .executor(Runnable::run)
                .build();
    }

    /** For how many milliseconds to believe one answer: a little less than {@code cacheFor}, at random. */
    static long lifetime(Duration cacheFor) {
        return Math.round(cacheFor.toMillis() * (1 - ThreadLocalRandom.current().nextDouble(SPREAD)));
    }

    /**
     * The server's latest acceptance of the token, even if it has lapsed. It is null if the server has rejected the
     * token since.
     */
    @Nullable
    A accepted(K token) {
        return accepted.getIfPresent(token);
    }

    boolean wasJustRejected(K token) {
        return rejected.getIfPresent(token) != null;
    }

    /**
     * Joins the call about this token, or starts one. Completes on the caller's context, with nothing for a rejection.
     * A call that is joined began before this request did, so the caller has to see whether its answer is recent enough.
     *
     * @param isRecent tells whether an answer that has come in since the caller last looked makes a call needless
     */
    Future<Optional<A>> ask(K token, Predicate<A> isRecent, Admission admission, Supplier<Future<Optional<A>>> call) {
        CompletableFuture<Optional<A>> mine = new CompletableFuture<>();
        CompletableFuture<Optional<A>> shared;
        try {
            shared = calls.computeIfAbsent(token, absent -> {
                Optional<A> known = Optional.ofNullable(accepted(token)).filter(isRecent);
                if (known.isPresent() || wasJustRejected(token)) {
                    mine.complete(known);
                    return null;
                }
                admit(admission);
                return mine;
            });
        } catch (Refusal refusal) {
            return Future.failedFuture(refusal);
        }
        if (shared == mine) {
            Future.succeededFuture()
                    .compose(begun -> call.get())
                    .andThen(outcome -> finish(token, outcome))
                    .onComplete(mine::complete, mine::completeExceptionally);
        }
        return Future.fromCompletionStage(requireNonNullElse(shared, mine), vertx.getOrCreateContext());
    }

    private void admit(Admission admission) {
        try {
            if (underWay.incrementAndGet() > admission.maxCalls()) {
                throw shedding.refuse();
            }
            admission.charge().run();
        } catch (RuntimeException refusal) {
            underWay.decrementAndGet();
            throw refusal;
        }
    }

    private void finish(K token, AsyncResult<Optional<A>> outcome) {
        if (outcome.succeeded() && outcome.result().isPresent()) {
            accepted.put(token, outcome.result().get());
        } else if (outcome.succeeded()) {
            rejected.put(token, true);
            accepted.invalidate(token);
        }
        calls.remove(token);
        underWay.decrementAndGet();
    }
}
