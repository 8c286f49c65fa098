package dev.feedgate.http;

import dev.feedgate.feed.Feed;
import dev.feedgate.feed.Refusal;
import dev.feedgate.feed.Work;
import dev.feedgate.format.Documents;
import dev.feedgate.format.Format;
import dev.feedgate.format.Notices;
import dev.feedgate.format.PreparedEntry;
import dev.feedgate.format.Submission;
import dev.feedgate.store.Receipt;
import io.vertx.core.Future;
import io.vertx.core.http.HttpHeaders;

/** Takes an entry or a batch from a caller who may publish. */
final class PublishHandler {
    /** Reading more than this takes long enough to be felt on an event loop. */
    private static final int READ_INLINE = 8 << 10;

    private final Exchange exchange;
    private final Caller caller;
    private final ContentType contentType;
    private final MediaType answerType;
    private final String baseUrl;

    private PublishHandler(Exchange exchange, Caller caller) {
        this.exchange = exchange;
        this.caller = caller;
        this.contentType = ContentType.of(exchange.request());
        MediaType sentAs = contentType.type().format() == Format.XML ? MediaType.ATOM : contentType.type();
        this.answerType = exchange.accept()
                .require(sentAs == MediaType.ATOM ? MediaType.DOCUMENTS : MediaType.preferring(sentAs));
        this.baseUrl = BaseUrl.of(exchange);
    }

    static void handle(Exchange exchange, Caller caller) {
        try {
            new PublishHandler(exchange, caller).publish();
        } catch (Refusal refusal) {
            throw charged(refusal, caller);
        }
    }

    /** A request that is refused before its entries are counted costs one. */
    private static <T extends Throwable> T charged(T failure, Caller caller) {
        caller.charge(Work.PUBLISH, 1);
        return failure;
    }

    private void publish() {
        Upload upload = new Upload(exchange, contentType);
        upload.read()
                .compose(this::parse)
                .recover(failure -> Future.failedFuture(charged(failure, caller)))
                .compose(submission -> {
                    caller.charge(Work.PUBLISH, Math.max(1, submission.entries().size()));
                    return exchange.pod
                            .store
                            .append(submission.entries())
                            .onSuccess(receipt -> exchange.attempt(() -> answer(submission, receipt)));
                })
                .onComplete(outcome -> upload.release())
                .onFailure(exchange::fail);
    }

    private Future<Submission> parse(byte[] body) {
        Format format = contentType.type().format();
        return body.length <= READ_INLINE
                ? Future.succeededFuture(Submission.read(body, format, contentType.charset(), exchange.pod.rules))
                : exchange.pod.workers.executeBlocking(
                        () -> Submission.read(body, format, contentType.charset(), exchange.pod.rules), false);
    }

    private void answer(Submission submission, Receipt receipt) {
        if (submission.batch()) {
            exchange.send(
                    200,
                    answerType.format() == Format.JSON ? answerType : MediaType.JSON,
                    Notices.results(submission.entries(), receipt.stored()));
            return;
        }
        PreparedEntry entry = submission.entries().get(0);
        String feedUrl = Links.feed(baseUrl, Feed.WHOLE);
        exchange.response().putHeader(HttpHeaders.LOCATION, feedUrl + "/entries/" + entry.id());
        if (!receipt.stored().get(0)) {
            throw new Refusal(
                    409, "an entry with the id " + entry.id() + " is stored already; if this is a retry, all is well");
        }
        Format format = answerType.format();
        exchange.send(201, answerType, Documents.entry(format, feedUrl, entry.stored(receipt.published(), format)));
    }
}
