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
 * One event loop's {@link Router}, which is used only to pick a route and never answers a request itself. Handlers do
 * not get the routing context, because each waiting reader would keep it in memory.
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

    /**
     * The exchange that is being routed. One field is enough, because the router calls the handler before it returns.
     */
    private @Nullable Exchange current;

    RouteTable(Vertx vertx) {
        router = Router.router(vertx);
    }

    RouteTable get(String path, RequestKind kind, Endpoint endpoint) {
        return add(path, kind, endpoint, HttpMethod.GET, HttpMethod.HEAD);
    }

    /**
     * Matches the route that was just added ahead of the router, for its first method. Use this for a route so busy
     * that the router's own cost shows in a profile.
     */
    RouteTable busy() {
        shortcuts.add(requireNonNull(latest));
        return this;
    }

    RouteTable post(String path, RequestKind kind, Endpoint endpoint) {
        return add(path, kind, endpoint, HttpMethod.POST);
    }

    /** Adds a route for these methods, or for every method if none is given. */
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

    /**
     * Sets a route's handler, also as its failure handler. The router fails a request with a bad Host or target before
     * it tries any route, and such a request must still get the gateway's own answer.
     */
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
