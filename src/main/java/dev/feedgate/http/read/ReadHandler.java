package dev.feedgate.http.read;

import dev.feedgate.config.HttpSettings;
import dev.feedgate.feed.EntryId;
import dev.feedgate.feed.PageQuery;
import dev.feedgate.feed.Refusal;
import dev.feedgate.format.Format;
import dev.feedgate.format.Notices;
import dev.feedgate.http.exchange.Caller;
import dev.feedgate.http.exchange.Capacity;
import dev.feedgate.http.exchange.Exchange;
import dev.feedgate.http.exchange.Headers;
import dev.feedgate.http.exchange.MediaType;
import dev.feedgate.http.exchange.Query;
import dev.feedgate.http.exchange.RequestKind;
import dev.feedgate.page.Links;
import dev.feedgate.page.PageCache;
import dev.feedgate.page.PageKey;
import dev.feedgate.page.RenderedPage;
import dev.feedgate.store.LogView;
import io.vertx.core.Future;
import io.vertx.core.WorkerExecutor;
import java.util.function.Supplier;

/** Reads of a feed, an entry or the catalog, by a caller who may read that feed. */
public final class ReadHandler {
    private final HttpSettings settings;
    private final PageCache pages;
    private final LogView view;
    private final WaitingReaders readers;
    private final Capacity sendMemory;
    private final PageSender sender;

    public ReadHandler(
            HttpSettings settings,
            PageCache pages,
            LogView view,
            WaitingReaders readers,
            Capacity sendMemory,
            WorkerExecutor workers) {
        this.settings = settings;
        this.pages = pages;
        this.view = view;
        this.readers = readers;
        this.sendMemory = sendMemory;
        this.sender = new PageSender(sendMemory, workers);
    }

    public void feed(Exchange exchange, Caller caller, FeedPath path) {
        begin(exchange, caller, path);
        MediaType type = exchange.accept().require(MediaType.FEEDS);
        Query query = Query.parse(exchange.request().query());
        FeedParameters parameters = FeedParameters.parse(path.feed(), query);
        if (type == MediaType.EVENT_STREAM) {
            exchange.setKind(RequestKind.STREAM);
            StreamWriter writer =
                    new StreamWriter(exchange, sendMemory, settings.idleTimeout(), query.isFromEventSource());
            new EventStream(pages, view, readers, exchange, caller, writer, parameters.query()).start();
            return;
        }
        PageKey key = new PageKey(
                parameters.query(), PageKey.Shape.PAGE, type.format(), exchange.baseUrl(), parameters.waitSeconds());
        if (parameters.waitSeconds() > 0 && parameters.query().looksAhead()) {
            exchange.setKind(RequestKind.POLL);
            // A poll that outlasted the idle time-out would lose its connection instead of getting its answer.
            int waitMillis = (int) Math.min(
                    parameters.waitSeconds() * 1000L, settings.idleTimeout().toMillis() - 1000);
            new LongPoll(pages, sender, readers, exchange, caller, key, type, waitMillis).start();
        } else {
            sender.readAndSend(exchange, type, () -> pages.read(key));
        }
    }

    public void entry(Exchange exchange, Caller caller, FeedPath path) {
        begin(exchange, caller, path);
        MediaType type = exchange.accept().require(MediaType.DOCUMENTS);
        EntryId id = path.parseEntryId();
        PageKey key = new PageKey(
                PageQuery.ofEntry(path.feed(), id), PageKey.Shape.ENTRY, type.format(), exchange.baseUrl(), 0);
        Supplier<Future<RenderedPage>> entry = () -> pages.read(key)
                .recover(failure -> Future.failedFuture(
                        failure instanceof Refusal refusal && refusal.status() == 404
                                ? new Refusal(
                                        404,
                                        "the entry " + id + " is not in this feed: it never was, or it has expired")
                                : failure));
        sender.readAndSend(exchange, type, entry);
    }

    public void catalog(Exchange exchange, Caller caller, FeedPath path) {
        begin(exchange, caller, path);
        MediaType type = exchange.accept().require(MediaType.CATALOGS);
        exchange.response()
                .putHeader(Headers.CACHE_CONTROL, Headers.PRIVATE)
                .putHeader(Headers.VARY, Headers.VARIES_BY);
        exchange.send(
                200,
                type.format() == Format.XML ? MediaType.SERVICE : type,
                Notices.catalog(type.format(), Links.feed(exchange.baseUrl(), path.feed())));
    }

    /** Charges the caller and checks the request. The charge comes first, so that an invalid request is not free. */
    private void begin(Exchange exchange, Caller caller, FeedPath path) {
        caller.charge(caller.principal().reading(), 1);
        if (settings.requireAccept() && exchange.accept().isAbsent()) {
            throw Refusal.invalid("the Accept header is required; send one of " + MediaType.names(MediaType.DOCUMENTS));
        }
        path.checkTenant();
    }
}
