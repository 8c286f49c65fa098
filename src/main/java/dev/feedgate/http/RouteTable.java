package dev.feedgate.http;

import static java.util.Objects.requireNonNull;

import dev.feedgate.feed.Refusal;
import dev.feedgate.feed.Text;
import dev.feedgate.http.exchange.Exchange;
import dev.feedgate.http.exchange.RequestKind;
import dev.feedgate.page.Links;
import io.vertx.core.Handler;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpMethod;
import io.vertx.ext.web.Route;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * One event loop's {@link Router}, set up so that it only picks a route, and every answer is the gateway's own. The
 * handlers never see its routing context, which a waiting reader would otherwise keep in memory.
 */
final class RouteTable {
    interface Endpoint {
        void handle(Exchange exchange, PathTemplate template);
    }

    private record Allowed(RequestKind kind, List<String> methods) {}

    private record Shortcut(HttpMethod method, Matcher path, RequestKind kind, Consumer<Exchange> handler) {}

    private final Router router;
    private final List<Shortcut> shortcuts = new ArrayList<>();
    private final Map<PathTemplate, Allowed> paths = new LinkedHashMap<>();

    private @Nullable Shortcut latest;

    /** The exchange that is being routed. The router calls its handler before it returns. */
    private @Nullable Exchange current;

    RouteTable(Vertx vertx) {
        router = Router.router(vertx);
    }

    RouteTable get(String path, RequestKind kind, Endpoint endpoint) {
        return add(path, kind, endpoint, HttpMethod.GET, HttpMethod.HEAD);
    }

    /** Says that the route just added is so busy that the router's own work shows: its first method is served ahead of the router. */
    RouteTable busy() {
        shortcuts.add(requireNonNull(latest));
        return this;
    }

    RouteTable post(String path, RequestKind kind, Endpoint endpoint) {
        return add(path, kind, endpoint, HttpMethod.POST);
    }

    /** With no methods named, the route takes any. */
    RouteTable add(String path, RequestKind kind, Endpoint endpoint, HttpMethod... methods) {
        PathTemplate template = PathTemplate.of(path);
        Route route = route(template);
        for (HttpMethod method : methods) {
            route.method(method);
            paths.computeIfAbsent(template, first -> new Allowed(kind, new ArrayList<>()))
                    .methods()
                    .add(method.name());
        }
        latest = new Shortcut(
                methods.length == 0 ? HttpMethod.GET : methods[0],
                Pattern.compile(template.regex()).matcher(""),
                kind,
                exchange -> endpoint.handle(exchange, template));
        serve(route, kind, latest.handler());
        return this;
    }

    /** Ends the table: another method on a known path gets 405, and any other path 404. */
    RouteTable refuseTheRest() {
        paths.forEach((template, allowed) ->
                serve(route(template), allowed.kind(), exchange -> exchange.fail(notAllowed(exchange, allowed))));
        serve(router.route(), RequestKind.OTHER, exchange -> exchange.fail(noSuchPath()));
        return this;
    }

    void handle(Exchange exchange) {
        String path = exchange.request().path();
        for (Shortcut shortcut : shortcuts) {
            if (path != null
                    && shortcut.method().equals(exchange.request().method())
                    && shortcut.path().reset(path).matches()) {
                run(exchange, shortcut.kind(), shortcut.handler());
                return;
            }
        }
        current = exchange;
        try {
            router.handle(exchange.request());
        } finally {
            current = null;
        }
    }

    static Refusal noSuchPath() {
        return new Refusal(404, "there is nothing at this path; the feed is at " + Links.FEED_PATH + "/{tenant}");
    }

    private Route route(PathTemplate template) {
        return router.routeWithRegex(template.regex()).useNormalizedPath(false);
    }

    /** The router fails a request with a bad Host or target before it tries a route. Here that is routed like any other. */
    private void serve(Route route, RequestKind kind, Consumer<Exchange> handler) {
        Handler<RoutingContext> routed = context -> run(requireNonNull(current), kind, handler);
        route.handler(routed).failureHandler(routed);
    }

    private static void run(Exchange exchange, RequestKind kind, Consumer<Exchange> handler) {
        exchange.setKind(kind);
        exchange.attempt(() -> handler.accept(exchange));
    }

    private static Refusal notAllowed(Exchange exchange, Allowed allowed) {
        HttpMethod method = exchange.request().method();
        String methods = String.join(", ", allowed.methods());
        exchange.response().putHeader("Allow", methods);
        return new Refusal(
                405,
                Text.quoted(method.name()) + " is not allowed here; use " + methods
                        + (method.equals(HttpMethod.POST) ? ", or publish to " + Links.FEED_PATH : ""));
    }
}
