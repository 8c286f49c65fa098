package dev.feedgate.auth.keystone;

import dev.feedgate.config.KeystoneSettings;
import dev.feedgate.remote.JsonClient.Answer;
import dev.feedgate.remote.RemoteFailure;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/**
 * The gateway's own token at Keystone, obtained by password and renewed when Keystone refuses it. All of a pod's calls
 * share one, so that they share its pause after a failed log-in. Any thread may use it.
 */
public final class ServiceToken {
    /** After a failed log-in, so that a wrong password does not lock the account at the speed of the traffic. */
    private static final long PAUSE_NANOS = TimeUnit.SECONDS.toNanos(1);

    private final Vertx vertx;
    private final KeystoneSettings settings;
    private final KeystoneApi api;
    private final KeystoneCalls calls;
    private @Nullable CompletableFuture<String> current;
    private long failedAt;

    ServiceToken(Vertx vertx, KeystoneSettings settings, KeystoneApi api, KeystoneCalls calls) {
        this.vertx = vertx;
        this.settings = settings;
        this.api = api;
        this.calls = calls;
    }

    /**
     * Makes a call with the token, on the caller's context. After a 401 it renews the token and calls once more.
     *
     * @return any answer but a 401, or a {@link RemoteFailure}
     */
    public Future<Answer> use(Function<String, Future<Answer>> call) {
        return use(call, Answer::status);
    }

    /** The same for a call that has another kind of answer. */
    public <T> Future<T> use(Function<String, Future<T>> call, ToIntFunction<T> status) {
        CompletableFuture<String> first = current();
        return here(first)
                .compose(call)
                .compose(answer ->
                        status.applyAsInt(answer) == 401 ? again(first, call, status) : Future.succeededFuture(answer));
    }

    private <T> Future<T> again(
            CompletableFuture<String> ranOut, Function<String, Future<T>> call, ToIntFunction<T> status) {
        return here(renew(ranOut)).compose(call).map(answer -> {
            if (status.applyAsInt(answer) == 401) {
                RemoteFailure failure = new RemoteFailure("it refused a service token that it just issued");
                pause(failure);
                throw failure;
            }
            return answer;
        });
    }

    Future<String> get() {
        return here(current());
    }

    private Future<String> here(CompletableFuture<String> token) {
        return Future.fromCompletionStage(token, vertx.getOrCreateContext());
    }

    private synchronized CompletableFuture<String> current() {
        if (current == null || (current.isCompletedExceptionally() && System.nanoTime() - failedAt > PAUSE_NANOS)) {
            CompletableFuture<String> token = new CompletableFuture<>();
            current = token;
            logIn().onComplete(token::complete, failure -> {
                pause(failure);
                token.completeExceptionally(failure);
            });
            return token;
        }
        return current;
    }

    /** All who found the same token to have run out share its renewal. */
    private synchronized CompletableFuture<String> renew(CompletableFuture<String> ranOut) {
        if (ranOut == current) {
            current = null;
        }
        return current();
    }

    private synchronized void pause(Throwable failure) {
        current = CompletableFuture.failedFuture(failure);
        failedAt = System.nanoTime();
    }

    private Future<String> logIn() {
        return calls.send("login", api.logIn(settings)).map(answer -> {
            if (answer.status() / 100 != 2) {
                throw new RemoteFailure(
                        "it answered the log-in of " + settings.username() + " with " + answer.status());
            }
            return api.issued(answer);
        });
    }
}
