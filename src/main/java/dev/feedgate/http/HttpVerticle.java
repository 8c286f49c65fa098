package dev.feedgate.http;

import static java.util.Objects.requireNonNull;

import dev.feedgate.config.HttpSettings;
import dev.feedgate.feed.Refusal;
import dev.feedgate.http.exchange.Exchange;
import dev.feedgate.http.publish.PublishHandler;
import dev.feedgate.http.read.ReadHandler;
import dev.feedgate.http.read.WaitingReaders;
import io.netty.handler.codec.http.TooLongHttpHeaderException;
import io.netty.handler.codec.http.TooLongHttpLineException;
import io.vertx.core.Future;
import io.vertx.core.VerticleBase;
import io.vertx.core.http.Http2Settings;
import io.vertx.core.http.HttpConnection;
import io.vertx.core.http.HttpServer;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.net.KeyCertOptions;
import io.vertx.core.net.PemKeyCertOptions;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One event loop's share of the public port. A pod deploys one for each core. */
public final class HttpVerticle extends VerticleBase {
    private static final Logger LOG = LoggerFactory.getLogger(HttpVerticle.class);

    /**
     * The send buffer is small, so that the pod notices a slow reader's progress, and so that many slow readers cannot
     * fill the kernel's memory.
     */
    private static final int SEND_BUFFER_BYTES = 256 << 10;

    private static final int ACCEPT_BACKLOG = 8192;
    private static final int HTTP2_STREAMS = 256;

    /** The handlers with which this event loop answers for one {@link Pod}: the real pod, or the warm-up's. */
    private record Handlers(Exchange.Shared shared, RouteTable routes) {}

    private final Pod pod;
    private final StaticPages staticPages;

    private final Set<HttpConnection> overLimit = new HashSet<>();
    private final Map<HttpConnection, Handlers> diverted = new HashMap<>();
    private @Nullable WaitingReaders readers;
    private @Nullable HttpServer server;

    public HttpVerticle(Pod pod) {
        this.pod = pod;
        this.staticPages = new StaticPages(pod.settings);
    }

    public int port() {
        return requireNonNull(server).actualPort();
    }

    @Override
    public Future<?> start() {
        WaitingReaders waiting = new WaitingReaders(vertx, pod.store.view(), pod.waitingLimits);
        readers = waiting;
        pod.store.onChange(waiting::changed);
        vertx.setPeriodic(WaitingReaders.TICK_MILLIS, timer -> waiting.tick());
        Handlers own = handlers(pod);
        server = vertx.createHttpServer(options(pod.settings))
                .connectionHandler(this::connected)
                .requestHandler(request -> received(request, diverted.getOrDefault(request.connection(), own)))
                .invalidRequestHandler(request -> malformed(new Exchange(own.shared(), request)))
                .exceptionHandler(HttpVerticle::ignore);
        // Given a negative port, Vert.x picks one free port for all the verticles.
        return server.listen(pod.settings.port() == 0 ? -1 : pod.settings.port(), pod.settings.host());
    }

    /** Uses a new certificate for new connections, and leaves open connections alone. Any thread may call this. */
    public Future<?> useCertificate(KeyCertOptions certificate) {
        return requireNonNull(server)
                .updateSSLOptions(
                        options(pod.settings).setKeyCertOptions(certificate).getSslOptions(), true);
    }

    /** Answers the waiting polls, ends the streams, and waits for the requests in flight. */
    @Override
    public Future<?> stop() {
        requireNonNull(readers).close();
        return requireNonNull(server).shutdown(pod.settings.drainTimeout().toMillis(), TimeUnit.MILLISECONDS);
    }

    private Handlers handlers(Pod of) {
        ReadHandler reads = new ReadHandler(
                of.settings, of.pages, of.store.view(), requireNonNull(readers), of.sendMemory, of.workers);
        PublishHandler publishing =
                new PublishHandler(of.store, of.rules, of.uploadMemory, of.settings.bodyTimeout(), of.workers);
        return new Handlers(
                new Exchange.Shared(context, of.settings, of.readiness, of.log),
                new Routes(
                                of.access,
                                reads,
                                publishing,
                                of.checks,
                                of.introspection,
                                of.explaining,
                                of.logouts,
                                new ReadinessHandler(of.readiness),
                                staticPages)
                        .table(vertx));
    }

    private void connected(HttpConnection connection) {
        connection.exceptionHandler(HttpVerticle::ignore);
        Pod answering = pod.answering(connection);
        if (!answering.equals(pod)) {
            // The connections of a warm-up share their handlers.
            diverted.put(connection, diverted.values().stream().findAny().orElseGet(() -> handlers(answering)));
            connection.closeHandler(closed -> diverted.remove(connection));
        } else if (pod.connections.tryTake(1)) {
            connection.closeHandler(closed -> pod.connections.give(1));
        } else {
            overLimit.add(connection);
            connection.closeHandler(closed -> overLimit.remove(connection));
        }
    }

    private void received(HttpServerRequest request, Handlers handlers) {
        Exchange exchange = new Exchange(handlers.shared(), request);
        RouteTable routes = handlers.routes();
        if (exchange.hasBody()) {
            request.pause();
        }
        if (!overLimit.isEmpty() && overLimit.contains(request.connection())) {
            failAndClose(exchange, pod.connections.refuse());
        } else if (!exchange.isMultiplexed() && request.response().writeQueueFull()) {
            // A client that pipelines requests without reading the answers must not make the pod buffer them all.
            request.response().drainHandler(drained -> {
                request.response().drainHandler(null);
                exchange.attempt(() -> routes.handle(exchange));
            });
        } else {
            exchange.attempt(() -> routes.handle(exchange));
        }
    }

    private void malformed(Exchange exchange) {
        Throwable cause = exchange.request().decoderResult().cause();
        Refusal refusal = Refusal.invalid(
                "the request is not valid HTTP; percent-encode the spaces in its URL, and check its headers");
        if (cause instanceof TooLongHttpLineException) {
            refusal = new Refusal(
                    414, "the URL is too long: at most " + pod.settings.maxUrlSize() + " bytes are allowed");
        } else if (cause instanceof TooLongHttpHeaderException) {
            refusal = new Refusal(
                    431, "the headers are too large: at most " + pod.settings.maxHeaderSize() + " bytes are allowed");
        }
        failAndClose(exchange, refusal);
    }

    private static void failAndClose(Exchange exchange, Refusal refusal) {
        exchange.askToClose();
        exchange.fail(refusal);
        exchange.request().connection().close();
    }

    /** Logs only at debug level, because reset connections and failed handshakes are routine. */
    private static void ignore(Throwable failure) {
        LOG.debug("A connection failed: {}", failure.getClass().getSimpleName());
    }

    private static HttpServerOptions options(HttpSettings settings) {
        HttpServerOptions options = new HttpServerOptions()
                .setAcceptBacklog(ACCEPT_BACKLOG)
                .setSendBufferSize(SEND_BUFFER_BYTES)
                .setIdleTimeoutUnit(TimeUnit.MILLISECONDS)
                .setIdleTimeout((int) settings.idleTimeout().toMillis())
                .setMaxInitialLineLength(settings.maxUrlSize())
                .setMaxHeaderSize(settings.maxHeaderSize())
                .setMaxChunkSize(64 << 10)
                .setPerFrameWebSocketCompressionSupported(false)
                .setPerMessageWebSocketCompressionSupported(false)
                .setInitialSettings(new Http2Settings()
                        .setMaxConcurrentStreams(HTTP2_STREAMS)
                        .setMaxHeaderListSize(settings.maxUrlSize() + (long) settings.maxHeaderSize()));
        HttpSettings.Tls tls = settings.tls();
        if (tls != null) {
            options.setSsl(true)
                    .setUseAlpn(true)
                    .setKeyCertOptions(new PemKeyCertOptions()
                            .setCertPath(tls.certificate().toString())
                            .setKeyPath(tls.key().toString()));
        }
        return options;
    }
}
