package dev.feedgate.auth.keystone;

import com.github.benmanes.caffeine.cache.Ticker;
import dev.feedgate.config.KeystoneSettings;
import dev.feedgate.remote.JsonClient.Answer;
import dev.feedgate.remote.RemoteFailure;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/**
 * The gateway's own token at Keystone, obtained by password and renewed when Keystone refuses it. All of a pod's calls
 * share one, so that they share its back-off after a failed log-in. Any thread may use it.
 */
public final class ServiceToken {
    private final Vertx vertx;
    private final KeystoneSettings settings;
    private final KeystoneApi api;
    private final KeystoneCalls calls;
    private final Counter withheld;
    private final LoginBackoff backoff = new LoginBackoff(Ticker.systemTicker());
    private @Nullable CompletableFuture<String> current;
    private volatile String userId = "";

    ServiceToken(Vertx vertx, KeystoneSettings settings, KeystoneApi api, KeystoneCalls calls, MeterRegistry metrics) {
        this.vertx = vertx;
        this.settings = settings;
        this.api = api;
        this.calls = calls;
        this.withheld = Counter.builder("feedgate.keystone.logins.withheld")
                .description("Calls that failed unsent, during the pause after a failed log-in")
                .register(metrics);
    }

    /**
     * Makes a call with the token, on the caller's context. After a 401 it renews the token and calls once more.
     *
     * @return any answer but a 401, or a {@link RemoteFailure}
     */
    public Future<Answer> use(Function<String, Future<Answer>> call) {
        return use(call, Answer::status);
    }

    /** Like {@link #use(Function)}, for a call that has another type of answer. */
    public <T> Future<T> use(Function<String, Future<T>> call, ToIntFunction<T> status) {
        CompletableFuture<String> first = current();
        return here(first)
                .compose(call)
                .compose(answer ->
                        status.applyAsInt(answer) == 401 ? again(first, call, status) : Future.succeededFuture(answer));
    }

    private <T> Future<T> again(
            CompletableFuture<String> ranOut, Function<String, Future<T>> call, ToIntFunction<T> status) {
        CompletableFuture<String> renewed = renew(ranOut);
        return here(renewed).compose(call).map(answer -> {
            if (status.applyAsInt(answer) == 401) {
                RemoteFailure failure = new RemoteFailure("it refused a service token that it just issued");
                pause(renewed, failure, false);
                throw failure;
            }
            return answer;
        });
    }

    /** The service user's id, which is empty until the first log-in. */
    String userId() {
        return userId;
    }

    Future<String> get() {
        return here(current());
    }

    private Future<String> here(CompletableFuture<String> token) {
        return Future.fromCompletionStage(token, vertx.getOrCreateContext());
    }

    private synchronized CompletableFuture<String> current() {
        CompletableFuture<String> token = current;
        if (token == null || (token.isCompletedExceptionally() && backoff.isOver())) {
            token = new CompletableFuture<>();
            current = token;
            logIn(token);
        } else if (token.isCompletedExceptionally()) {
            withheld.increment();
        }
        return token;
    }

    /** Callers that were refused with the same token share one new log-in. */
    private synchronized CompletableFuture<String> renew(CompletableFuture<String> ranOut) {
        if (ranOut == current) {
            current = null;
        }
        return current();
    }

    private void logIn(CompletableFuture<String> token) {
        Future<Answer> sent = calls.send("login", api.logIn(settings));
        sent.map(this::accept).onComplete(token::complete, failure -> {
            int status = sent.succeeded() ? sent.result().status() : 0;
            pause(token, failure, status == 401 || status == 403);
            token.completeExceptionally(failure);
        });
    }

    private synchronized String accept(Answer answer) {
        if (answer.status() / 100 != 2) {
            throw new RemoteFailure("it answered the log-in of " + settings.username() + " with " + answer.status());
        }
        backoff.succeeded();
        userId = api.userId(answer.body());
        return api.issued(answer);
    }

    private synchronized void pause(CompletableFuture<String> useless, Throwable failure, boolean passwordRefused) {
        if (useless != current) {
            return;
        }
        current = CompletableFuture.failedFuture(failure);
        if (passwordRefused) {
            backoff.refused();
        } else {
            backoff.failed();
        }
    }
}
