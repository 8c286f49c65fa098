package dev.feedgate.support;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.vertx.core.json.JsonObject;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.net.http.HttpResponse;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** Reads Server-Sent Events at the caller's pace. */
public final class StreamReader implements AutoCloseable {
    /** @param data null in the frame that opens a stream */
    public record Frame(String id, String data) {}

    private final HttpResponse<InputStream> response;
    private final BufferedReader lines;

    StreamReader(HttpResponse<InputStream> response) {
        this.response = response;
        this.lines = new BufferedReader(new InputStreamReader(response.body(), UTF_8));
    }

    public HttpResponse<InputStream> response() {
        return response;
    }

    /** Null once the stream has ended. */
    public String line() throws IOException {
        assertThat(response.statusCode()).isEqualTo(200);
        return lines.readLine();
    }

    /** The next frame with an id; null once the stream has ended. */
    public Frame next() throws IOException {
        long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(25);
        String id = null;
        String data = null;
        for (String line = line(); line != null; line = line()) {
            assertThat(deadline - System.nanoTime())
                    .as("time left for a frame, with only heartbeats coming")
                    .isPositive();
            if (line.startsWith("id: ")) {
                id = line.substring("id: ".length());
            } else if (line.startsWith("data: ")) {
                data = line.substring("data: ".length());
            } else if (line.isEmpty() && id != null) {
                return new Frame(id, data);
            }
        }
        return null;
    }

    /** The ids of the next entries. */
    public List<String> ids(int count) throws IOException {
        List<String> ids = new ArrayList<>();
        while (ids.size() < count) {
            Frame frame = next();
            assertThat(frame)
                    .as("frame after %d of %d entries", ids.size(), count)
                    .isNotNull();
            if (frame.data() != null) {
                assertThat(new JsonObject(frame.data()).getJsonObject("entry").getString("id"))
                        .isEqualTo(frame.id());
                ids.add(frame.id());
            }
        }
        return ids;
    }

    @Override
    public void close() throws IOException {
        response.body().close();
    }
}
