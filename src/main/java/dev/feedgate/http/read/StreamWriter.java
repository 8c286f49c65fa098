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

/** Writes a stream to its client: the status and headers, the frames, and heartbeats while there are no frames. */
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

    /** Sends the status and the headers. Returns false for a HEAD request, whose answer ends there. */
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

    /**
     * HTTP/1.0 has no chunks, so only closing the connection can end the body, even if the client asked for keep-alive.
     */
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

    /** Reserves send memory until the next write has finished. Returns false if there is not enough. */
    boolean reserve(int bytes) {
        if (bytes <= SMALL_BYTES) {
            return true;
        }
        heldBytes = sendMemory.tryTake(bytes) ? bytes : 0;
        return heldBytes > 0;
    }

    /**
     * Writes the frame that tells a new stream its position. Some EventSource libraries ignore a frame without data,
     * and its id too, so they get a frame with empty data.
     */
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
