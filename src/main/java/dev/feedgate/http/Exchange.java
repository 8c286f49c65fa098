package dev.feedgate.http;

import static java.util.Objects.requireNonNullElse;

import dev.feedgate.auth.Principal;
import dev.feedgate.feed.Refusal;
import dev.feedgate.format.Body;
import dev.feedgate.format.Notices;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.MultiMap;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.core.http.HttpVersion;
import io.vertx.core.net.impl.ConnectionBase;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One request and its answer, on the request's event loop. The one place where a failure becomes a status. */
final class Exchange {
    private static final Logger LOG = LoggerFactory.getLogger(Exchange.class);

    /** What nginx logs for a client that left before its answer. */
    private static final int CLIENT_LEFT = 499;

    private static final int HTTP2_CANCEL = 8;

    /** For how long the rest of a refused body is dropped. Closing sooner would reset the connection over the answer. */
    private static final long LINGER_MILLIS = 5000;

    final Pod pod;
    final Context context;

    private final HttpServerRequest request;
    private final String id;
    private final long began = System.nanoTime();
    private Route route = Route.OTHER;
    private @Nullable Accept accept;
    private @Nullable String principalId;
    private @Nullable Runnable cleanUp;
    private boolean done;

    Exchange(Pod pod, Context context, HttpServerRequest request) {
        this.pod = pod;
        this.context = context;
        this.request = request;
        this.id = RequestLog.idOf(request);
        response().putHeader(Headers.REQUEST_ID, id).closeHandler(closed -> finish());
    }

    HttpServerRequest request() {
        return request;
    }

    HttpServerResponse response() {
        return request.response();
    }

    String id() {
        return id;
    }

    Route route() {
        return route;
    }

    void setRoute(Route route) {
        this.route = route;
    }

    @Nullable
    String principalId() {
        return principalId;
    }

    void setPrincipal(Principal principal) {
        principalId = principal.id();
    }

    String clientAddress() {
        return ClientAddress.of(request, pod.settings.trustedProxies());
    }

    Accept accept() {
        if (accept == null) {
            accept = Accept.parse(list(Headers.ACCEPT));
        }
        return accept;
    }

    /** A header that may come in several lines, as one list. */
    @Nullable
    String list(CharSequence name) {
        if (!request.headers().contains(name)) {
            return null;
        }
        List<String> lines = request.headers().getAll(name);
        return lines.size() == 1 ? lines.get(0) : String.join(",", lines);
    }

    boolean isHead() {
        return request.method().equals(HttpMethod.HEAD);
    }

    /** In HTTP/2 an answer waits on the heap until the reader grants it room, rather than in the socket's buffer. */
    boolean isMultiplexed() {
        return request.version() == HttpVersion.HTTP_2;
    }

    /** Whether the answer has been handed over, or the client has left. */
    boolean isDone() {
        return done;
    }

    /** Runs once, however the exchange ends. */
    void whenDone(Runnable task) {
        Runnable earlier = cleanUp;
        if (done) {
            task.run();
        } else {
            cleanUp = earlier == null
                    ? task
                    : () -> {
                        earlier.run();
                        task.run();
                    };
        }
    }

    /** Runs a step of the handling, and answers with an error if it throws. */
    void attempt(Runnable step) {
        try {
            if (!done) {
                step.run();
            }
        } catch (RuntimeException failure) {
            fail(failure);
        }
    }

    /** Goes on with a future's result, unless the client has left. Any failure is answered. */
    <T> void then(Future<T> future, Consumer<T> step) {
        future.onComplete(outcome -> {
            if (outcome.succeeded()) {
                attempt(() -> step.accept(outcome.result()));
            } else {
                fail(outcome.cause());
            }
        });
    }

    void send(int status, MediaType type, Body body) {
        prepare(status)
                .putHeader(HttpHeaders.CONTENT_TYPE, type.header())
                .putHeader(HttpHeaders.CONTENT_LENGTH, Integer.toString(body.length()));
        if (isHead()) {
            end();
        } else if (body.chunks().size() > 1) {
            then(write(body), written -> end());
        } else if (isMultiplexed()) {
            then(watched(response().end(body.chunks().get(0))), written -> finish());
        } else {
            response().end(body.chunks().get(0));
            finish();
        }
    }

    /** Sets the status of an answer whose body the caller writes or leaves out. */
    HttpServerResponse prepare(int status) {
        if (pod.isDraining()) {
            askToClose();
        }
        return response().setStatusCode(status);
    }

    /** Writes at the reader's pace, and drops a reader who takes no chunk within {@code http.sendTimeout}. */
    Future<Void> write(Body body) {
        Future<Void> written = Future.succeededFuture();
        for (Buffer chunk : body.chunks()) {
            written = written.compose(before ->
                    done ? Future.succeededFuture() : watched(response().write(chunk)));
        }
        return written;
    }

    private Future<Void> watched(Future<Void> write) {
        long timer = context.owner().setTimer(pod.settings.sendTimeout().toMillis(), stalled -> drop());
        return write.andThen(outcome -> {
            context.owner().cancelTimer(timer);
            if (outcome.failed()) {
                drop();
            }
        });
    }

    void end() {
        if (!done) {
            response().end();
            finish();
        }
    }

    void fail(Throwable failure) {
        if (done) {
            return;
        }
        if (!(failure instanceof Refusal)) {
            LOG.atError().addKeyValue("requestId", id).setCause(failure).log("A request failed");
        }
        if (response().headWritten()) {
            drop();
            return;
        }
        Refusal refusal = failure instanceof Refusal known
                ? known
                : new Refusal(500, "the gateway failed; quote the request id " + id);
        MultiMap headers = response().headers();
        headers.remove(Headers.ETAG)
                .remove(Headers.LINK)
                .remove(HttpHeaders.CONTENT_ENCODING)
                .set(Headers.CACHE_CONTROL, "no-store");
        if (refusal.status() == 401) {
            headers.set("WWW-Authenticate", "Bearer realm=\"feedgate\"");
        } else if ((refusal.status() == 429 || refusal.status() == 503) && !headers.contains(Headers.RETRY_AFTER)) {
            headers.set(Headers.RETRY_AFTER, "1");
        }
        if (refusal.status() == 413
                || refusal.status() == 408
                || (!request.isEnded() && request.headers().contains(HttpHeaders.EXPECT))) {
            askToClose();
        }
        MediaType type = requireNonNullElse(accept().best(MediaType.DOCUMENTS), MediaType.ATOM);
        send(refusal.status(), type, Notices.error(type.format(), refusal.status(), refusal.getMessage()));
    }

    void askToClose() {
        if (!isMultiplexed()) {
            response().putHeader(HttpHeaders.CONNECTION, HttpHeaders.CLOSE);
        }
    }

    /** Ends the exchange at once. An ordinary close would first wait for the client to take what has been written. */
    private void drop() {
        if (isMultiplexed()) {
            response().reset(HTTP2_CANCEL);
        } else if (request.connection() instanceof ConnectionBase connection) {
            var unused = connection.channelHandlerContext().close();
        }
        finish();
    }

    void finish() {
        if (done) {
            return;
        }
        done = true;
        if (cleanUp != null) {
            cleanUp.run();
        }
        pod.log.record(
                this, response().headWritten() ? response().getStatusCode() : CLIENT_LEFT, System.nanoTime() - began);
        if (!request.isEnded() && hasBody() && !response().closed()) {
            long timer = context.owner().setTimer(LINGER_MILLIS, late -> drop());
            request.handler(null)
                    .endHandler(ended -> context.owner().cancelTimer(timer))
                    .resume();
        }
    }

    boolean hasBody() {
        return request.method().equals(HttpMethod.POST)
                || request.headers().contains(HttpHeaders.CONTENT_LENGTH)
                || request.headers().contains(HttpHeaders.TRANSFER_ENCODING);
    }
}
