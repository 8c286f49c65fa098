package dev.feedgate.http.read;

import dev.feedgate.format.Body;
import dev.feedgate.http.exchange.Capacity;
import dev.feedgate.http.exchange.Exchange;
import dev.feedgate.http.exchange.Headers;
import dev.feedgate.http.exchange.MediaType;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.core.http.HttpVersion;
import java.time.Duration;
import java.util.concurrent.TimeUnit;

/** The sending half of a stream: its head, its frames at the reader's pace and in bounded memory, and its heartbeat. */
final class StreamWriter {
    private static final long HEARTBEAT_NANOS = TimeUnit.SECONDS.toNanos(10);
    private static final Body HEARTBEAT = Body.of(":\n\n");

    /** Frames up to this size do not count against {@code http.sendMemory}. */
    private static final int SMALL_BYTES = 8 << 10;

    private final Exchange exchange;
    private final Capacity sendMemory;
    private final long heartbeatNanos;
    private final boolean forEventSource;
    private boolean open;
    private boolean writing;
    private int heldBytes;
    private long lastWrite;

    StreamWriter(Exchange exchange, Capacity sendMemory, Duration idleTimeout, boolean forEventSource) {
        this.forEventSource = forEventSource;
        this.exchange = exchange;
        this.sendMemory = sendMemory;
        this.heartbeatNanos = Math.min(HEARTBEAT_NANOS, idleTimeout.toNanos() / 2);
        exchange.whenDone(this::release);
    }

    /** Sends the status and the headers. False if that is the whole answer. */
    boolean open() {
        exchange.prepare(200)
                .putHeader(HttpHeaders.CONTENT_TYPE, MediaType.EVENT_STREAM.header())
                .putHeader(Headers.CACHE_CONTROL, "private, no-cache, no-transform")
                .putHeader(Headers.VARY, Headers.VARIES_BY)
                .putHeader("X-Accel-Buffering", "no");
        if (exchange.isHead()) {
            exchange.end();
            return false;
        }
        if (exchange.request().version() == HttpVersion.HTTP_1_0) {
            writeHeadWithoutChunks();
        } else {
            exchange.response().setChunked(true).writeHead();
        }
        open = true;
        lastWrite = System.nanoTime();
        return true;
    }

    /** HTTP/1.0 has no chunks: the body ends with the connection, though the client may have asked to keep that. */
    private void writeHeadWithoutChunks() {
        HttpServerResponse response = exchange.response();
        response.headersEndHandler(ready -> response.headers()
                .remove(HttpHeaders.TRANSFER_ENCODING)
                .set(HttpHeaders.CONNECTION, HttpHeaders.CLOSE));
        response.writeHead();
        exchange.whenDone(() -> exchange.request().connection().close());
    }

    boolean isOpen() {
        return open;
    }

    /** Takes the memory for the next write, which gives it back. False if there is none. */
    boolean reserve(int bytes) {
        if (bytes <= SMALL_BYTES) {
            return true;
        }
        heldBytes = sendMemory.tryTake(bytes) ? bytes : 0;
        return heldBytes > 0;
    }

    /** Some EventSource libraries pass over a frame that has no data, and its id with it. */
    void writePosition(String id, Runnable next) {
        write(Body.of(forEventSource ? "event: position\nid: " + id + "\ndata: {}\n\n" : "id: " + id + "\n\n"), next);
    }

    void write(Body frames, Runnable next) {
        writing = true;
        exchange.then(exchange.write(frames), written -> {
            writing = false;
            lastWrite = System.nanoTime();
            release();
            next.run();
        });
    }

    void sendHeartbeatIfDue() {
        if (!writing && System.nanoTime() - lastWrite > heartbeatNanos) {
            lastWrite = System.nanoTime();
            exchange.write(HEARTBEAT);
        }
    }

    private void release() {
        sendMemory.give(heldBytes);
        heldBytes = 0;
    }
}
