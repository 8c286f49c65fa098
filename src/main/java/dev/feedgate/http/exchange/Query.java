package dev.feedgate.http.exchange;

import static java.util.Objects.requireNonNullElse;

import dev.feedgate.page.PercentEncoding;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The parameters of a URL. An empty value counts as absent, and if a parameter is repeated, its first value counts. */
public final class Query {
    private final Map<String, String> values = new HashMap<>();

    private Query() {}

    /** Parses a query string without ever failing. A value that cannot be decoded is refused when it is asked for. */
    public static Query parse(@Nullable String raw) {
        Query query = new Query();
        String text = requireNonNullElse(raw, "");
        int start = 0;
        while (start < text.length()) {
            int next = text.indexOf('&', start);
            int end = next < 0 ? text.length() : next;
            query.add(text, start, end);
            start = end + 1;
        }
        return query;
    }

    private void add(String text, int start, int end) {
        int equals = start;
        while (equals < end && text.charAt(equals) != '=') {
            equals++;
        }
        String value = equals < end ? PercentEncoding.decode(text.substring(equals + 1, end), true) : "";
        if (!value.isBlank()) {
            values.putIfAbsent(PercentEncoding.decode(text.substring(start, equals), true), value);
        }
    }

    public @Nullable String value(String name) {
        String value = values.get(name);
        return value == null ? null : PercentEncoding.requireWellFormed(name, value);
    }

    /** Whether the URL has {@code client=eventsource}. Any other value is ignored, as unknown parameters are. */
    public boolean isFromEventSource() {
        return values.getOrDefault("client", "").strip().equalsIgnoreCase("eventsource");
    }
}
