package dev.feedgate.http;

import static java.util.Objects.requireNonNullElse;

import dev.feedgate.auth.Principal;
import dev.feedgate.feed.Refusal;
import dev.feedgate.feed.Text;
import io.vertx.core.http.HttpMethod;

/** Sends each request to its handler: first the route and the method, then access, then the limit, then all else. */
final class Api {
    private final ReadHandler reads;
    private final StaticPages staticPages;

    Api(WaitingRoom room, StaticPages staticPages) {
        this.reads = new ReadHandler(room);
        this.staticPages = staticPages;
    }

    void handle(Exchange exchange) {
        HttpMethod method = exchange.request().method();
        Resource resource = Resource.of(requireNonNullElse(exchange.request().path(), ""));
        exchange.setRoute(resource.route());
        if (resource.route() == Route.OTHER) {
            throw noSuchPath();
        }
        if (method.equals(HttpMethod.POST) && resource.takesEntries()) {
            exchange.setRoute(Route.PUBLISH);
            exchange.then(
                    Caller.admit(exchange, Principal::requirePublisher),
                    caller -> PublishHandler.handle(exchange, caller));
        } else if (!method.equals(HttpMethod.GET) && !exchange.isHead()) {
            String allowed = resource.takesEntries() ? "GET, HEAD, POST" : "GET, HEAD";
            exchange.response().putHeader("Allow", allowed);
            throw new Refusal(
                    405,
                    Text.quoted(method.name()) + " is not allowed here; use " + allowed
                            + (method.equals(HttpMethod.POST) ? ", or publish to " + Resource.FEED_PATH : ""));
        } else if (resource.route() == Route.STATIC) {
            staticPages.handle(exchange);
        } else {
            exchange.then(Caller.admit(exchange, principal -> principal.requireReader(resource.feed())), caller -> {
                caller.charge(caller.principal().reading(), 1);
                reads.handle(exchange, caller, resource);
            });
        }
    }

    static Refusal noSuchPath() {
        return new Refusal(404, "there is nothing at this path; the feed is at " + Resource.FEED_PATH + "/{tenant}");
    }
}
