package dev.feedgate.http.publish;

import dev.feedgate.feed.EntryRules;
import dev.feedgate.feed.Feed;
import dev.feedgate.feed.Refusal;
import dev.feedgate.feed.Work;
import dev.feedgate.format.Documents;
import dev.feedgate.format.Format;
import dev.feedgate.format.Notices;
import dev.feedgate.format.PreparedEntry;
import dev.feedgate.format.Submission;
import dev.feedgate.http.exchange.Caller;
import dev.feedgate.http.exchange.Capacity;
import dev.feedgate.http.exchange.Exchange;
import dev.feedgate.http.exchange.MediaType;
import dev.feedgate.http.exchange.Upload;
import dev.feedgate.page.Links;
import dev.feedgate.store.Receipt;
import dev.feedgate.store.Store;
import io.vertx.core.Future;
import io.vertx.core.WorkerExecutor;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpHeaders;
import java.time.Duration;

/** Takes an entry or a batch from a caller who may publish. */
public final class PublishHandler {
    /** A larger body is parsed on a worker, since parsing it would hold up the event loop. */
    private static final int READ_INLINE = 8 << 10;

    private final Store store;
    private final EntryRules rules;
    private final Capacity uploadMemory;
    private final Duration bodyTimeout;
    private final WorkerExecutor workers;

    public PublishHandler(
            Store store, EntryRules rules, Capacity uploadMemory, Duration bodyTimeout, WorkerExecutor workers) {
        this.store = store;
        this.rules = rules;
        this.uploadMemory = uploadMemory;
        this.bodyTimeout = bodyTimeout;
        this.workers = workers;
    }

    public void handle(Exchange exchange, Caller caller) {
        try {
            publish(exchange, caller);
        } catch (Refusal refusal) {
            throw charged(refusal, caller);
        }
    }

    /** Charges the rate limit one entry for a request that is refused before its entries are counted. */
    private static <T extends Throwable> T charged(T failure, Caller caller) {
        caller.charge(Work.PUBLISH, 1);
        return failure;
    }

    private void publish(Exchange exchange, Caller caller) {
        ContentType contentType = ContentType.of(exchange.request());
        MediaType sentAs = contentType.type().format() == Format.XML ? MediaType.ATOM : contentType.type();
        MediaType answerType = exchange.accept()
                .require(sentAs == MediaType.ATOM ? MediaType.DOCUMENTS : MediaType.preferring(sentAs));
        String baseUrl = exchange.baseUrl();
        Upload upload =
                new Upload(exchange, uploadMemory, bodyTimeout, Submission.MAX_BATCH_BYTES, Submission::batchTooLarge);
        upload.reserve()
                .read((before, received) -> refuseLargeEntry(before, received, contentType))
                .compose(body -> parse(body, contentType))
                .recover(failure -> Future.failedFuture(charged(failure, caller)))
                .compose(submission -> {
                    caller.charge(Work.PUBLISH, Math.max(1, submission.entries().size()));
                    return store.append(submission.entries())
                            .onSuccess(
                                    receipt -> WideRevocations.log(caller.principal(), submission.entries(), receipt))
                            .onSuccess(receipt ->
                                    exchange.attempt(() -> answer(exchange, answerType, baseUrl, submission, receipt)));
                })
                .onComplete(outcome -> upload.release())
                .onFailure(exchange::fail);
    }

    /** A single entry has a lower size limit than a batch, and is refused as soon as the upload passes that limit. */
    private static void refuseLargeEntry(int before, Buffer received, ContentType contentType) {
        if (before <= Submission.MAX_ENTRY_BYTES
                && received.length() > Submission.MAX_ENTRY_BYTES
                && Submission.beginsAnEntry(
                        received.getBytes(), contentType.type().format(), contentType.charset())) {
            throw Submission.entryTooLarge();
        }
    }

    private Future<Submission> parse(byte[] body, ContentType contentType) {
        Format format = contentType.type().format();
        return body.length <= READ_INLINE
                ? Future.succeededFuture(Submission.read(body, format, contentType.charset(), rules))
                : workers.executeBlocking(() -> Submission.read(body, format, contentType.charset(), rules), false);
    }

    private static void answer(
            Exchange exchange, MediaType answerType, String baseUrl, Submission submission, Receipt receipt) {
        if (submission.batch()) {
            exchange.send(
                    200,
                    answerType.format() == Format.JSON ? answerType : MediaType.JSON,
                    Notices.results(submission.entries(), receipt.stored(), receipt.differing()));
            return;
        }
        PreparedEntry entry = submission.entries().get(0);
        String feedUrl = Links.feed(baseUrl, Feed.WHOLE);
        exchange.response().putHeader(HttpHeaders.LOCATION, feedUrl + "/entries/" + entry.id());
        if (!receipt.stored().get(0)) {
            throw new Refusal(
                    409,
                    "an entry with the id " + entry.id() + " is stored already"
                            + (receipt.differing().isEmpty()
                                    ? "; if this is a retry, all is well"
                                    : ", and its event differs from this one, which is NOT stored; give it an id of its own"));
        }
        Format format = answerType.format();
        exchange.send(201, answerType, Documents.entry(format, feedUrl, entry.stored(receipt.published(), format)));
    }
}
