package dev.feedgate.client;

import static java.util.Objects.requireNonNullElse;

import dev.feedgate.format.BoundedBody;
import io.netty.handler.ssl.NotSslRecordException;
import io.vertx.core.AsyncResult;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.ext.web.client.HttpRequest;
import io.vertx.ext.web.client.WebClient;
import io.vertx.ext.web.client.WebClientOptions;
import io.vertx.ext.web.codec.BodyCodec;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.UnknownHostException;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import javax.net.ssl.SSLHandshakeException;
import org.jspecify.annotations.Nullable;

/** Sends requests to one URL with one token, and retries each request until it succeeds or fails for good. */
final class Endpoint {
    private static final long FIRST_PAUSE_MILLIS = 250;
    private static final long LONGEST_PAUSE_MILLIS = 10_000;

    final String url;
    private final Vertx vertx;
    private final WebClient web;
    private final @Nullable String token;
    private final Retry retry;
    private final Set<Call> calls = ConcurrentHashMap.newKeySet();
    private volatile boolean everAnswered;
    private volatile boolean closed;

    Endpoint(Vertx vertx, String url, @Nullable String token, Retry retry, WebClientOptions options) {
        if (token != null && !token.matches("[ -~]+")) {
            throw new IllegalArgumentException("the token must be one line of printable ASCII");
        }
        this.url = checked(url);
        this.vertx = vertx;
        this.token = token;
        this.retry = retry;
        // Redirects are not followed, because a redirect could take the token to any host.
        web = WebClient.create(vertx, new WebClientOptions(options).setFollowRedirects(false));
    }

    /** Refuses a URL that cannot be used. The errors do not quote the URL, because a faulty URL may hold a secret. */
    private static String checked(String url) {
        if (!url.matches("https?://[^/?#].*")) {
            throw new IllegalArgumentException(
                    "the feed's URL must look like https://feeds.example.com/identity/events");
        }
        URI uri;
        try {
            uri = new URI(url);
        } catch (URISyntaxException e) {
            throw new IllegalArgumentException(
                    "the feed's URL is not valid: " + e.getReason() + " at index " + e.getIndex());
        }
        if (uri.getPort() > 65535) {
            throw new IllegalArgumentException("the feed's URL has a port over 65535");
        }
        if (uri.getRawAuthority().contains("@") || uri.getRawQuery() != null || uri.getRawFragment() != null) {
            throw new IllegalArgumentException("the feed's URL must have no user, query or fragment");
        }
        if (!uri.getRawAuthority().matches("(\\[.+]|[^:]+)(:\\d{0,5})?")) {
            throw new IllegalArgumentException("the feed's URL has a bad host or port");
        }
        return uri.toASCIIString();
    }

    Future<Reply> get(Map<String, String> parameters, String accept) {
        HttpRequest<Buffer> request = web.getAbs(url).putHeader("Accept", accept);
        parameters.forEach(request::addQueryParam);
        return new Call(request, null).start();
    }

    /** @param segment one further segment of the path, already encoded */
    Future<Reply> getBelow(String segment, String accept) {
        return new Call(web.getAbs(url + "/" + segment).putHeader("Accept", accept), null).start();
    }

    Future<Reply> post(String contentType, String body) {
        HttpRequest<Buffer> request =
                web.postAbs(url).putHeader("Accept", "application/json").putHeader("Content-Type", contentType);
        return new Call(request, Buffer.buffer(body)).start();
    }

    void close() {
        closed = true;
        calls.forEach(call -> call.abort(closedFailure()));
        web.close();
    }

    FeedException asFeedException(Throwable failure) {
        return failure instanceof FeedException known
                ? known
                : new FeedException(
                        FeedException.Kind.REFUSED, 0, "the request to " + url + " failed", failure.toString());
    }

    private FeedException closedFailure() {
        return new FeedException(FeedException.Kind.REFUSED, 0, "no answer from " + url, "the client is closed");
    }

    /** One request, with its retries. */
    private final class Call {
        private final Promise<Reply> result = Promise.promise();
        private final HttpRequest<Buffer> request;
        private final @Nullable Buffer body;
        private long pause = FIRST_PAUSE_MILLIS;
        private @Nullable Instant firstFailure;
        private boolean told;

        Call(HttpRequest<Buffer> request, @Nullable Buffer body) {
            this.request = token == null ? request : request.putHeader("X-Auth-Token", token);
            this.body = body;
        }

        Future<Reply> start() {
            calls.add(this);
            send();
            return result.future().andThen(done -> calls.remove(this));
        }

        private void send() {
            if (closed) {
                abort(closedFailure());
                return;
            }
            BoundedBody received = new BoundedBody(
                    64 << 20,
                    () -> new FeedException(
                            FeedException.Kind.REFUSED,
                            0,
                            "the answer is over 64 MiB, so it is no page of a feed",
                            ""));
            Future.succeededFuture()
                    .compose(begun -> {
                        HttpRequest<Void> piped = request.copy().as(BodyCodec.pipe(received));
                        return body == null ? piped.send() : piped.sendBuffer(body);
                    })
                    .map(response -> new Reply(response.statusCode(), response.headers(), received.bytes()))
                    .onComplete(this::finished);
        }

        /**
         * Handles the outcome of one try. Any exception, even from the user's {@link Retry#onTrouble}, fails the
         * result, so that the caller never waits forever.
         */
        private void finished(AsyncResult<Reply> outcome) {
            try {
                if (outcome.succeeded()) {
                    answered(outcome.result());
                } else {
                    failed(unanswered(outcome.cause()), 0);
                }
            } catch (RuntimeException e) {
                abort(e);
            }
        }

        private void answered(Reply reply) {
            everAnswered = true;
            if (reply.status == 200) {
                result.tryComplete(reply);
            } else {
                failed(reply.refusal(url), reply.retryAfterMillis());
            }
        }

        private FeedException unanswered(Throwable cause) {
            if (cause instanceof FeedException known) {
                return known;
            }
            // If the server has never answered, an unknown host or a refused certificate is most likely a mistake in
            // the URL or the trust settings, so it is not retried.
            boolean mistake =
                    !everAnswered && (cause instanceof UnknownHostException || cause instanceof SSLHandshakeException);
            Throwable root = cause;
            while (root.getCause() != null) {
                root = root.getCause();
            }
            return new FeedException(
                    mistake || closed ? FeedException.Kind.REFUSED : FeedException.Kind.UNAVAILABLE,
                    0,
                    (cause instanceof SSLHandshakeException ? "no TLS connection to " : "no answer from ") + url,
                    root instanceof NotSslRecordException
                            ? "it does not speak TLS; try http://"
                            : requireNonNullElse(
                                    root.getMessage(), root.getClass().getSimpleName()));
        }

        private void failed(FeedException failure, long retryAfterMillis) {
            Instant now = Instant.now();
            firstFailure = requireNonNullElse(firstFailure, now);
            Duration failingFor = Duration.between(firstFailure, now);
            if (failure.kind() != FeedException.Kind.UNAVAILABLE || failingFor.compareTo(retry.patience()) >= 0) {
                result.tryFail(failure);
                return;
            }
            if (!told && failure.status() != 429 && failure.status() != 413) {
                told = true;
                retry.onTrouble().accept(String.valueOf(failure.getMessage()));
            }
            // The random part keeps the readers of a restarted server from returning all at once.
            Duration delay = Duration.ofMillis(Math.max(retryAfterMillis, pause / 2)
                    + ThreadLocalRandom.current().nextLong(pause / 2));
            pause = Math.min(pause * 2, LONGEST_PAUSE_MILLIS);
            if (failingFor.plus(delay).compareTo(retry.patience()) > 0) {
                delay = retry.patience().minus(failingFor);
            }
            // Unlike setTimer, timer() fails its future when Vert.x is closed, so the call does not hang.
            vertx.timer(delay.toMillis() + 1).onSuccess(due -> send()).onFailure(this::abort);
        }

        void abort(Throwable cause) {
            result.tryFail(asFeedException(cause));
        }
    }
}
