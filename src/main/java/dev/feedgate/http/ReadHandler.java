package dev.feedgate.http;

import dev.feedgate.feed.EntryId;
import dev.feedgate.feed.Feed;
import dev.feedgate.feed.PageQuery;
import dev.feedgate.feed.Refusal;
import dev.feedgate.format.Format;
import dev.feedgate.format.Notices;
import io.vertx.core.Future;
import java.util.function.Supplier;

/** Reads of a feed, an entry or the catalog, by a caller who may read that feed. */
final class ReadHandler {
    private final WaitingRoom room;

    ReadHandler(WaitingRoom room) {
        this.room = room;
    }

    void handle(Exchange exchange, Caller caller, Resource resource) {
        if (exchange.pod.settings.requireAccept() && exchange.accept().isAbsent()) {
            throw Refusal.invalid("the Accept header is required; send one of " + MediaType.names(MediaType.DOCUMENTS));
        }
        resource.checkTenant();
        switch (resource.route()) {
            case FEED -> feed(exchange, caller, resource.feed());
            case ENTRY -> entry(exchange, resource);
            default -> catalog(exchange, resource.feed());
        }
    }

    private void feed(Exchange exchange, Caller caller, Feed feed) {
        MediaType type = exchange.accept().require(MediaType.FEEDS);
        FeedParameters parameters =
                FeedParameters.parse(feed, exchange.request().query());
        if (type == MediaType.EVENT_STREAM) {
            exchange.setRoute(Route.STREAM);
            new EventStream(exchange, caller, room, parameters.query()).start();
            return;
        }
        PageKey key = new PageKey(
                parameters.query(), PageKey.Shape.PAGE, type.format(), BaseUrl.of(exchange), parameters.waitSeconds());
        if (parameters.waitSeconds() > 0 && parameters.query().looksAhead()) {
            exchange.setRoute(Route.POLL);
            new LongPoll(exchange, caller, room, key, type).read();
        } else {
            new PageAnswer(exchange, type, () -> exchange.pod.pages.read(key)).readAndSend();
        }
    }

    private static void entry(Exchange exchange, Resource resource) {
        MediaType type = exchange.accept().require(MediaType.DOCUMENTS);
        EntryId id = resource.parseEntryId();
        PageKey key = new PageKey(
                PageQuery.ofEntry(resource.feed(), id), PageKey.Shape.ENTRY, type.format(), BaseUrl.of(exchange), 0);
        Supplier<Future<Rendered>> entry = () -> exchange.pod
                .pages
                .read(key)
                .recover(failure -> Future.failedFuture(
                        failure instanceof Refusal refusal && refusal.status() == 404
                                ? new Refusal(
                                        404,
                                        "the entry " + id + " is not in this feed: it never was, or it has expired")
                                : failure));
        new PageAnswer(exchange, type, entry).readAndSend();
    }

    private static void catalog(Exchange exchange, Feed feed) {
        MediaType type = exchange.accept().require(MediaType.CATALOGS);
        exchange.response()
                .putHeader(Headers.CACHE_CONTROL, Headers.PRIVATE)
                .putHeader(Headers.VARY, Headers.VARIES_BY);
        exchange.send(
                200,
                type.format() == Format.XML ? MediaType.SERVICE : type,
                Notices.catalog(type.format(), Links.feed(BaseUrl.of(exchange), feed)));
    }
}
