package dev.feedgate.http.exchange;

import static java.util.Objects.requireNonNullElse;

import dev.feedgate.page.PercentEncoding;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The parameters of a URL. Of one that is given twice, the first value counts. An empty one is absent. */
public final class Query {
    private final Map<String, String> values = new HashMap<>();

    private Query() {}

    /** Never fails: a value that cannot be decoded is refused only when it is asked for. */
    public static Query parse(@Nullable String raw) {
        Query query = new Query();
        for (String pair : requireNonNullElse(raw, "").split("&", -1)) {
            int equals = pair.indexOf('=');
            String value = equals < 0 ? "" : PercentEncoding.decode(pair.substring(equals + 1), true);
            if (!value.isBlank()) {
                query.values.putIfAbsent(PercentEncoding.decode(pair.substring(0, equals), true), value);
            }
        }
        return query;
    }

    public @Nullable String value(String name) {
        String value = values.get(name);
        return value == null ? null : PercentEncoding.requireWellFormed(name, value);
    }

    /** Any other {@code client} is ignored, like an unknown parameter. */
    public boolean isFromEventSource() {
        return values.getOrDefault("client", "").strip().equalsIgnoreCase("eventsource");
    }
}
