package dev.feedgate.page;

import static java.util.Objects.requireNonNullElse;

import dev.feedgate.feed.Anchor;
import dev.feedgate.feed.EntryId;
import dev.feedgate.feed.PageQuery;
import dev.feedgate.format.Body;
import dev.feedgate.format.Documents;
import dev.feedgate.format.Format;
import dev.feedgate.store.Page;
import io.netty.util.AsciiString;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.WorkerExecutor;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * A page that is ready to send, with the log positions that tell how long it stays valid. {@link Page} explains them.
 */
public final class RenderedPage {
    /** Larger bodies are compressed on a worker thread, because they would hold up an event loop. */
    private static final int COMPRESS_INLINE = 32 << 10;

    private final Body body;
    private final CharSequence etag;
    private final CharSequence linkHeader;

    private final @Nullable EntryId newest;

    private final boolean full;
    private final long reached;
    private final long head;
    private final long removedThrough;

    private final long oldestUsed;

    /** Whether the page stays as it is however the feed grows. */
    private final boolean settled;

    private final AtomicReference<@Nullable CompletableFuture<Body>> gzipped = new AtomicReference<>();

    RenderedPage(PageKey key, Page page) {
        PageQuery query = key.query();
        String feedUrl = Links.feed(key.baseUrl(), query.feed());
        Map<String, String> links =
                key.shape() == PageKey.Shape.PAGE ? Links.ofPage(feedUrl, query, key.waitSeconds(), page) : Map.of();
        body = switch (key.shape()) {
            case PAGE -> Documents.page(key.format(), query.feed(), links, page.entries());
            case ENTRY -> Documents.entry(key.format(), feedUrl, page.entries().get(0));
            case FRAMES -> Documents.frames(feedUrl, page.entries());
        };
        newest = page.entries().isEmpty() ? null : page.entries().get(0).id();
        etag = etag(key.format(), page);
        linkHeader = new AsciiString(Links.header(links));
        full = page.full();
        reached = page.reached();
        head = page.head();
        removedThrough = page.removedThrough();
        oldestUsed = page.oldestUsed();
        settled = query.forward() ? page.full() : query.anchor() instanceof Anchor.Marker;
    }

    /**
     * Hashes the entries' ids and times. Entries never change, so this identifies the page whichever host its links
     * name.
     */
    private static CharSequence etag(Format format, Page page) {
        ByteBuffer identity = ByteBuffer.allocate(24 * page.entries().size() + 16);
        page.entries()
                .forEach(entry ->
                        put(identity, entry.id()).putLong(entry.published().toEpochMilli()));
        if (page.older() != null) {
            put(identity, page.older());
        }
        UUID hash = UUID.nameUUIDFromBytes(identity.array());
        return new AsciiString("W/\"" + (format == Format.XML ? "xml-" : "json-") + hash + "\"");
    }

    private static ByteBuffer put(ByteBuffer bytes, EntryId id) {
        return bytes.putLong(id.uuid().getMostSignificantBits())
                .putLong(id.uuid().getLeastSignificantBits());
    }

    public Body body() {
        return body;
    }

    public CharSequence etag() {
        return etag;
    }

    /** Returns the value of the {@code Link} header, which is empty if the page has no such header. */
    public CharSequence linkHeader() {
        return linkHeader;
    }

    /** The page's newest entry; null if it is empty. */
    public @Nullable EntryId newest() {
        return newest;
    }

    public boolean full() {
        return full;
    }

    public long reached() {
        return reached;
    }

    public long head() {
        return head;
    }

    public long removedThrough() {
        return removedThrough;
    }

    public boolean isEmpty() {
        return newest == null;
    }

    boolean isCurrent(long feedChanged, long nowRemovedThrough) {
        return (settled || head >= feedChanged) && oldestUsed > nowRemovedThrough;
    }

    /** Estimates the bytes of memory that the page holds, including a compressed copy that may be made later. */
    public int weight() {
        return 400 + linkHeader.length() + body.length() + body.length() / 4;
    }

    /**
     * Returns the compressed body, which is made only once for all readers. The future completes on the caller's
     * context.
     */
    public Future<Body> gzipped(Context context, WorkerExecutor workers) {
        CompletableFuture<Body> mine = new CompletableFuture<>();
        CompletableFuture<Body> shared = requireNonNullElse(gzipped.compareAndExchange(null, mine), mine);
        if (shared == mine) {
            if (body.length() <= COMPRESS_INLINE) {
                mine.complete(body.gzip());
            } else {
                workers.executeBlocking(body::gzip, false)
                        .onSuccess(mine::complete)
                        .onFailure(mine::completeExceptionally);
            }
        }
        return shared.isDone() && !shared.isCompletedExceptionally()
                ? Future.succeededFuture(shared.join())
                : Future.fromCompletionStage(shared, context);
    }
}
