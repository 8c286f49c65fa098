package dev.feedgate.client;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.netty.handler.codec.DateFormatter;
import io.vertx.core.MultiMap;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.json.DecodeException;
import io.vertx.core.json.JsonObject;
import java.util.OptionalLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A whole HTTP answer. */
final class Reply {
    private static final Pattern CHARSET = Pattern.compile("(?i);\\s*charset=\"?([\\w.:-]+)");
    private static final Pattern XML_MESSAGE = Pattern.compile("<(?:\\w+:)?message>([^<]*)<");
    private static final int MAX_MESSAGE = 1000;

    final int status;
    final byte[] body;
    private final MultiMap headers;

    Reply(int status, MultiMap headers, byte[] body) {
        this.status = status;
        this.headers = headers;
        this.body = body;
    }

    @Nullable
    String charset() {
        Matcher charset = CHARSET.matcher(requireNonNullElse(headers.get("Content-Type"), ""));
        return charset.find() ? charset.group(1) : null;
    }

    /**
     * Returns the delay that {@code Retry-After} asks for. A date is compared with the answer's {@code Date} header,
     * because the server's clock may differ from the client's.
     */
    long retryAfterMillis() {
        String value = requireNonNullElse(headers.get("Retry-After"), "").strip();
        if (value.matches("\\d{1,9}")) {
            return Long.parseLong(value) * 1000;
        }
        OptionalLong due = epochMillis(value);
        long now = epochMillis(requireNonNullElse(headers.get("Date"), "")).orElseGet(System::currentTimeMillis);
        return Math.max(0, due.orElse(now) - now);
    }

    private static OptionalLong epochMillis(String httpDate) {
        var date = DateFormatter.parseHttpDate(httpDate);
        return date == null
                ? OptionalLong.empty()
                : OptionalLong.of(date.toInstant().toEpochMilli());
    }

    /** Returns the body as JSON, or an empty object if the body is not a JSON object. */
    JsonObject json() {
        try {
            return new JsonObject(Buffer.buffer(body));
        } catch (DecodeException notJson) {
            return new JsonObject();
        }
    }

    FeedException refusal(String url) {
        FeedException.Kind kind = switch (status) {
            case 401, 403 -> FeedException.Kind.ACCESS;
            // CDNs answer 520 to 524 when they cannot reach the server behind them.
            case 408, 429, 500, 502, 503, 504, 520, 521, 522, 523, 524 -> FeedException.Kind.UNAVAILABLE;
            // Repose, the proxy in front of Cloud Feeds, answers a rate limit with 413 and Retry-After.
            case 413 -> headers.contains("Retry-After") ? FeedException.Kind.UNAVAILABLE : FeedException.Kind.REFUSED;
            default -> FeedException.Kind.REFUSED;
        };
        String message = message().strip();
        return new FeedException(
                kind,
                status,
                url + " answered " + status,
                message.substring(0, Math.min(message.length(), MAX_MESSAGE)));
    }

    private String message() {
        if (status / 100 == 3 && headers.contains("Location")) {
            return "it redirects to " + headers.get("Location") + "; use that URL if you trust it with the token";
        }
        if (json().getValue("error") instanceof JsonObject error
                && error.getValue("message") instanceof String message) {
            return message;
        }
        if (json().getValue("error_description") instanceof String description) {
            return description;
        }
        Matcher xml = XML_MESSAGE.matcher(new String(body, UTF_8));
        return xml.find()
                ? xml.group(1)
                        .replace("&lt;", "<")
                        .replace("&gt;", ">")
                        .replace("&quot;", "\"")
                        .replace("&amp;", "&")
                : "";
    }
}
