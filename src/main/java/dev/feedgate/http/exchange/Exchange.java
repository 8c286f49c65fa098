package dev.feedgate.http.exchange;

import dev.feedgate.auth.Principal;
import dev.feedgate.config.HttpSettings;
import dev.feedgate.feed.Refusal;
import dev.feedgate.format.Body;
import io.vertx.core.Context;
import io.vertx.core.Future;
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

/**
 * One request and its answer. All methods run on the request's event loop.
 *
 * <p>An exchange ends exactly once, whether it is answered, fails or loses its client, and its clean-up tasks and log
 * record run then. Handlers continue through {@link #attempt} and {@link #then}, which turn any failure into an answer
 * and do nothing once the exchange has ended.
 */
public final class Exchange {
    private static final Logger LOG = LoggerFactory.getLogger(Exchange.class);

    /** The status that is recorded when the client left before its answer. nginx uses the same number. */
    private static final int CLIENT_LEFT = 499;

    private static final int HTTP2_CANCEL = 8;

    /**
     * How long the unread rest of a refused request's body is discarded. Closing at once would reset the connection,
     * and the client might never see the answer.
     */
    private static final long LINGER_MILLIS = 5000;

    /** What the exchanges of one event loop have in common. */
    public record Shared(Context context, HttpSettings settings, Readiness readiness, RequestLog log) {}

    private final Shared shared;
    private final HttpServerRequest request;
    private final String id;
    private final long began = System.nanoTime();
    private RequestKind kind = RequestKind.OTHER;
    private @Nullable Accept accept;
    private @Nullable String principalId;
    private @Nullable Runnable cleanUp;
    private int recordedStatus;
    private boolean done;

    public Exchange(Shared shared, HttpServerRequest request) {
        this.shared = shared;
        this.request = request;
        this.id = RequestLog.idOf(request);
        response().putHeader(Headers.REQUEST_ID, id).closeHandler(closed -> finish());
    }

    public HttpServerRequest request() {
        return request;
    }

    public HttpServerResponse response() {
        return request.response();
    }

    public Context context() {
        return shared.context();
    }

    String id() {
        return id;
    }

    RequestKind kind() {
        return kind;
    }

    /** Sets the status that the metrics and the access log record, when it differs from the status that is sent. */
    void recordAs(int status) {
        recordedStatus = status;
    }

    public void setKind(RequestKind kind) {
        this.kind = kind;
    }

    public void setPrincipal(Principal principal) {
        principalId = principal.id();
    }

    /** Returns the scheme, host and prefix with which the answer's links begin. */
    public String baseUrl() {
        return BaseUrl.of(request, shared.settings());
    }

    String clientAddress() {
        return ClientAddress.of(request, shared.settings().trustedProxies());
    }

    public Accept accept() {
        if (accept == null) {
            accept = Accept.parse(list(Headers.ACCEPT));
        }
        return accept;
    }

    /** Returns a header's values joined by commas, even if they came in several lines, or null if it is absent. */
    public @Nullable String list(CharSequence name) {
        if (!request.headers().contains(name)) {
            return null;
        }
        List<String> lines = request.headers().getAll(name);
        return lines.size() == 1 ? lines.get(0) : String.join(",", lines);
    }

    public boolean isHead() {
        return request.method().equals(HttpMethod.HEAD);
    }

    /**
     * Whether the request uses HTTP/2. There an answer waits on the heap until the client's flow control allows it,
     * whereas in HTTP/1 it waits in the socket's buffer.
     */
    public boolean isMultiplexed() {
        return request.version() == HttpVersion.HTTP_2;
    }

    /** Whether the answer has been handed over, or the client has left. */
    public boolean isDone() {
        return done;
    }

    /**
     * Adds a task that runs once when the exchange ends, however it ends. If it has already ended, the task runs at
     * once.
     */
    public void whenDone(Runnable task) {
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
    public void attempt(Runnable step) {
        try {
            if (!done) {
                step.run();
            }
        } catch (RuntimeException failure) {
            fail(failure);
        }
    }

    /**
     * Runs a step with the future's result, unless the exchange has ended. A failure of either becomes an error answer.
     */
    public <T> void then(Future<T> future, Consumer<T> step) {
        future.onComplete(outcome -> {
            if (outcome.succeeded()) {
                attempt(() -> step.accept(outcome.result()));
            } else {
                fail(outcome.cause());
            }
        });
    }

    public void send(int status, MediaType type, Body body) {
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
    public HttpServerResponse prepare(int status) {
        if (shared.readiness().isDraining()) {
            askToClose();
        }
        return response().setStatusCode(status).putHeader(Headers.DATE, HttpDate.now());
    }

    /** Writes a body at the client's pace, and drops a client that accepts no chunk within {@code http.sendTimeout}. */
    public Future<Void> write(Body body) {
        if (body.chunks().size() == 1 && !done) {
            return watched(response().write(body.chunks().get(0)));
        }
        Future<Void> written = Future.succeededFuture();
        for (Buffer chunk : body.chunks()) {
            written = written.compose(before ->
                    done ? Future.succeededFuture() : watched(response().write(chunk)));
        }
        return written;
    }

    private Future<Void> watched(Future<Void> write) {
        // Nearly every write fits in the socket's buffer at once, and then a timer would only be set to be cancelled.
        if (write.succeeded()) {
            return write;
        }
        long timer = context().owner().setTimer(shared.settings().sendTimeout().toMillis(), stalled -> drop());
        return write.andThen(outcome -> {
            context().owner().cancelTimer(timer);
            if (outcome.failed()) {
                drop();
            }
        });
    }

    public void end() {
        if (!done) {
            response().end();
            finish();
        }
    }

    public void fail(Throwable failure) {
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
        ErrorAnswer.send(this, failure);
    }

    public void askToClose() {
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

    private void finish() {
        if (done) {
            return;
        }
        done = true;
        if (cleanUp != null) {
            cleanUp.run();
        }
        int status = recordedStatus == 0 ? response().getStatusCode() : recordedStatus;
        shared.log()
                .record(
                        request,
                        id,
                        kind,
                        principalId,
                        response().headWritten() ? status : CLIENT_LEFT,
                        System.nanoTime() - began);
        if (!request.isEnded() && hasBody() && !response().closed()) {
            long timer = context().owner().setTimer(LINGER_MILLIS, late -> drop());
            request.handler(null)
                    .endHandler(ended -> context().owner().cancelTimer(timer))
                    .resume();
        }
    }

    public boolean hasBody() {
        return request.method().equals(HttpMethod.POST)
                || request.headers().contains(HttpHeaders.CONTENT_LENGTH)
                || request.headers().contains(HttpHeaders.TRANSFER_ENCODING);
    }
}
