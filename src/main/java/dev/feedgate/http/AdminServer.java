package dev.feedgate.http;

import dev.feedgate.config.Settings;
import dev.feedgate.http.exchange.Headers;
import dev.feedgate.http.exchange.HttpDate;
import dev.feedgate.observe.Metrics;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.Route;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;

/** Serves the probes and the metrics. It has its own event loop, so it answers however busy the public port is. */
public final class AdminServer {
    private AdminServer() {}

    /** Starts the server, which runs until Vert.x closes, and returns its port. */
    public static Future<Integer> start(Vertx vertx, Settings.Admin settings, Pod pod, Metrics metrics) {
        Router router = Router.router(vertx);
        route(router, "/livez").handler(request -> text(request, 200, "alive\n"));
        route(router, "/readyz").handler(request -> {
            boolean ready = pod.readiness.isReady();
            text(request, ready ? 200 : 503, pod.readiness.describe(ready));
        });
        route(router, "/metrics")
                .blockingHandler(request -> request.response()
                        .putHeader(HttpHeaders.CONTENT_TYPE, "text/plain; version=0.0.4; charset=utf-8")
                        .end(metrics.scrape()));
        router.errorHandler(404, request -> text(request, 404, "this port serves /livez, /readyz and /metrics\n"));
        router.errorHandler(400, request -> text(request, 400, "the request is malformed\n"));

        Promise<Integer> port = Promise.promise();
        HttpServerOptions options = new HttpServerOptions().setIdleTimeout(120).setHttp2ClearTextEnabled(false);
        return vertx.deployVerticle(context -> vertx.createHttpServer(options)
                        .requestHandler(request -> router.handle(dated(request)))
                        .invalidRequestHandler(
                                request -> HttpServerRequest.DEFAULT_INVALID_REQUEST_HANDLER.handle(dated(request)))
                        .listen(settings.port(), settings.host())
                        .onSuccess(server -> port.complete(server.actualPort())))
                .compose(deployed -> port.future());
    }

    private static HttpServerRequest dated(HttpServerRequest request) {
        request.response().putHeader(Headers.DATE, HttpDate.now());
        return request;
    }

    private static Route route(Router router, String path) {
        return router.route(path).method(HttpMethod.GET).method(HttpMethod.HEAD);
    }

    private static void text(RoutingContext request, int status, String body) {
        if (status == 503) {
            request.response().putHeader(Headers.RETRY_AFTER, "1");
        }
        request.response()
                .setStatusCode(status)
                .putHeader(HttpHeaders.CONTENT_TYPE, "text/plain; charset=utf-8")
                .end(body);
    }
}
