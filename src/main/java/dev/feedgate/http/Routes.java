package dev.feedgate.http;

import static dev.feedgate.http.exchange.RequestKind.CATALOG;
import static dev.feedgate.http.exchange.RequestKind.CHECK;
import static dev.feedgate.http.exchange.RequestKind.ENTRY;
import static dev.feedgate.http.exchange.RequestKind.EXPLAIN;
import static dev.feedgate.http.exchange.RequestKind.FEED;
import static dev.feedgate.http.exchange.RequestKind.INTROSPECT;
import static dev.feedgate.http.exchange.RequestKind.LOGOUT;
import static dev.feedgate.http.exchange.RequestKind.PROBE;
import static dev.feedgate.http.exchange.RequestKind.PUBLISH;
import static dev.feedgate.http.exchange.RequestKind.STATIC;
import static java.util.Objects.requireNonNull;

import dev.feedgate.auth.Principal;
import dev.feedgate.http.check.CheckHandler;
import dev.feedgate.http.check.ExplainHandler;
import dev.feedgate.http.check.IntrospectionHandler;
import dev.feedgate.http.exchange.AccessControl;
import dev.feedgate.http.exchange.Caller;
import dev.feedgate.http.exchange.Exchange;
import dev.feedgate.http.logout.LogoutHandler;
import dev.feedgate.http.publish.PublishHandler;
import dev.feedgate.http.read.FeedPath;
import dev.feedgate.http.read.ReadHandler;
import io.vertx.core.Vertx;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/**
 * Every route of the public port. A request is checked first by its path and method, then by its token, and only then
 * by its other headers, query and body.
 */
record Routes(
        AccessControl access,
        ReadHandler reads,
        PublishHandler publishing,
        CheckHandler checks,
        IntrospectionHandler introspection,
        ExplainHandler explaining,
        LogoutHandler logouts,
        ReadinessHandler readiness,
        StaticPages staticPages) {
    private interface Read {
        void handle(Exchange exchange, Caller caller, FeedPath path);
    }

    /** Routes are tried in order, so the busiest come first. */
    RouteTable table(Vertx vertx) {
        return new RouteTable(vertx)
                .get("/identity/events/{tenant}", FEED, readers(reads::feed))
                .busy()
                .add("/identity/check/{name}/*", CHECK, named(checks::handle))
                .busy()
                .get("/identity/events", FEED, readers(reads::feed))
                .busy()
                .post("/identity/events", PUBLISH, publishers(publishing::handle))
                .busy()
                .post("/identity/introspect/{name}", INTROSPECT, named(introspection::handle))
                .busy()
                .post("/identity/logout/{name}", LOGOUT, named(logouts::handle))
                .post("/identity/explain/{name}", EXPLAIN, named(this::explainToServiceReaders))
                .get("/identity/events/{tenant}/entries/{id}", ENTRY, readers(reads::entry))
                .get("/identity/events/entries/{id}", ENTRY, readers(reads::entry))
                .get("/{tenant}", CATALOG, readers(reads::catalog))
                .get("/", CATALOG, unlessBrowser(readers(reads::catalog)))
                .get("/identity/readyz", PROBE, anyone(readiness::handle))
                .get("/identity/openapi.yaml/*", STATIC, anyone(staticPages::handle))
                .get("/identity/ui/*", STATIC, anyone(staticPages::handle))
                .refuseTheRest();
    }

    /** Admits only callers who may read the feed that the path names. */
    private RouteTable.Endpoint readers(Read handler) {
        return (exchange, template) -> {
            String sent = requireNonNull(exchange.request().path());
            FeedPath path = FeedPath.of(template.segment(sent, "{tenant}"), template.segment(sent, "{id}"));
            exchange.then(
                    access.admit(exchange, principal -> principal.requireReader(path.feed())),
                    caller -> handler.handle(exchange, caller, path));
        };
    }

    private RouteTable.Endpoint unlessBrowser(RouteTable.Endpoint otherwise) {
        return (exchange, template) -> {
            if (!staticPages.redirectsToBrowser(exchange)) {
                otherwise.handle(exchange, template);
            }
        };
    }

    private RouteTable.Endpoint publishers(BiConsumer<Exchange, Caller> handler) {
        return (exchange, template) -> exchange.then(
                access.admit(exchange, Principal::requirePublisher), caller -> handler.accept(exchange, caller));
    }

    private void explainToServiceReaders(Exchange exchange, String check) {
        exchange.then(
                access.admit(exchange, Principal::requireServiceReader),
                caller -> explaining.handle(exchange, caller, check));
    }

    /** For a handler that is given the name of a check or a source, and decides by itself who may call it. */
    private static RouteTable.Endpoint named(BiConsumer<Exchange, String> handler) {
        return (exchange, template) -> handler.accept(
                exchange,
                requireNonNull(
                        template.segment(requireNonNull(exchange.request().path()), "{name}")));
    }

    private static RouteTable.Endpoint anyone(Consumer<Exchange> handler) {
        return (exchange, template) -> handler.accept(exchange);
    }
}
