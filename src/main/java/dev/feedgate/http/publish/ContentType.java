package dev.feedgate.http.publish;

import static java.util.Objects.requireNonNullElse;

import dev.feedgate.feed.Refusal;
import dev.feedgate.feed.Text;
import dev.feedgate.http.exchange.MediaType;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerRequest;
import org.jspecify.annotations.Nullable;

/** The {@code Content-Type} of a publish. */
record ContentType(MediaType type, @Nullable String charset) {

    static ContentType of(HttpServerRequest request) {
        String encoding = request.getHeader(HttpHeaders.CONTENT_ENCODING);
        if (encoding != null && !encoding.isBlank() && !encoding.equalsIgnoreCase("identity")) {
            throw new Refusal(415, "Content-Encoding is not supported; send the body uncompressed");
        }
        String[] parts = requireNonNullElse(request.getHeader(HttpHeaders.CONTENT_TYPE), "")
                .split(";", -1);
        for (MediaType type : MediaType.DOCUMENTS) {
            if (type.name().equalsIgnoreCase(parts[0].strip())) {
                return new ContentType(type, charset(parts));
            }
        }
        throw new Refusal(
                415,
                "Content-Type must be one of " + MediaType.names(MediaType.DOCUMENTS) + ", not "
                        + Text.quoted(parts[0]));
    }

    private static @Nullable String charset(String[] parts) {
        for (String parameter : parts) {
            String[] pair = parameter.split("=", 2);
            if (pair.length == 2 && pair[0].strip().equalsIgnoreCase("charset")) {
                String name = pair[1].replace("\"", "").replace("'", "").strip();
                return name.isEmpty() ? null : name;
            }
        }
        return null;
    }
}
