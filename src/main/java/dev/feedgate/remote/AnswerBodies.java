package dev.feedgate.remote;

import com.fasterxml.jackson.core.util.ByteArrayBuilder;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClientResponse;
import java.util.ArrayList;
import java.util.List;

/**
 * Receives the bodies of one client's answers, within a bounded amount of memory. Any thread may call it.
 *
 * <p>A limit on each body is not enough, since every connection could bring a body of that size at the same moment. So
 * only two bodies at a time may grow large. The others are paused until it is their turn, or until their call times
 * out. Usual answers are small, and never wait.
 */
final class AnswerBodies {
    private static final int LARGE_BYTES = 64 << 10;
    private static final int LARGE_AT_ONCE = 2;

    private final Vertx vertx;
    private final int maxBytes;

    /** The large bodies in the order of their turns. The first {@link #LARGE_AT_ONCE} are being received. */
    private final List<Body> large = new ArrayList<>();

    AnswerBodies(Vertx vertx, int maxBytes) {
        this.vertx = vertx;
        this.maxBytes = maxBytes;
    }

    /** Call this on the response's context. Resetting the request ends the reception. */
    Future<byte[]> receive(HttpClientResponse response) {
        Body body = new Body(response);
        response.handler(body::append).exceptionHandler(body::fail).endHandler(end -> body.end());
        return body.whole.future();
    }

    private synchronized void awaitTurn(Body body) {
        large.add(body);
        if (large.size() > LARGE_AT_ONCE) {
            body.response.pause();
        }
    }

    private synchronized void endTurn(Body body) {
        int place = large.indexOf(body);
        large.remove(body);
        if (place >= 0 && place < LARGE_AT_ONCE && large.size() >= LARGE_AT_ONCE) {
            Body next = large.get(LARGE_AT_ONCE - 1);
            next.context.runOnContext(there -> next.response.resume());
        }
    }

    private final class Body {
        private final Context context = vertx.getOrCreateContext();
        private final Promise<byte[]> whole = Promise.promise();
        private final ByteArrayBuilder bytes = new ByteArrayBuilder();
        private final HttpClientResponse response;
        private boolean isLarge;

        Body(HttpClientResponse response) {
            this.response = response;
        }

        void append(Buffer chunk) {
            if (whole.future().isComplete()) {
                return;
            }
            if (bytes.size() + chunk.length() > maxBytes) {
                fail(new RemoteFailure("its answer is larger than " + (maxBytes >> 10) + " KiB"));
                return;
            }
            bytes.write(chunk.getBytes());
            if (!isLarge && bytes.size() > LARGE_BYTES) {
                isLarge = true;
                awaitTurn(this);
            }
        }

        void end() {
            whole.tryComplete(bytes.toByteArray());
            release();
        }

        void fail(Throwable cause) {
            whole.tryFail(cause);
            release();
        }

        private void release() {
            bytes.reset();
            if (isLarge) {
                endTurn(this);
            }
        }
    }
}
