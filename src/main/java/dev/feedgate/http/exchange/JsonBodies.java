package dev.feedgate.http.exchange;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.feedgate.format.Body;
import io.vertx.core.buffer.Buffer;
import java.io.UncheckedIOException;
import java.util.List;

/** Writes the answers that are plain JSON and not a form of Atom. */
public final class JsonBodies {
    private static final ObjectMapper JSON = new ObjectMapper();

    private JsonBodies() {}

    public static Body of(JsonNode json) {
        try {
            Buffer bytes = Buffer.buffer(JSON.writeValueAsBytes(json));
            return new Body(List.of(bytes), bytes.length());
        } catch (JsonProcessingException e) {
            throw new UncheckedIOException(e);
        }
    }
}
