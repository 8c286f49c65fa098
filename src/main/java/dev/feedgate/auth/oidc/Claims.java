package dev.feedgate.auth.oidc;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Reads values of the expected kinds from a token's claims, whatever JSON the token really has there. */
final class Claims {
    /** Times are clamped to this limit, which is beyond any real time and small enough that sums cannot overflow. */
    private static final double MAX_SECONDS = 1e13;

    private Claims() {}

    /** Null unless the value is a string that is not empty, or a whole number. */
    static @Nullable String text(JsonNode value) {
        return (value.isTextual() || value.isIntegralNumber())
                        && !value.asText().isEmpty()
                ? value.asText()
                : null;
    }

    /** The items of a list, or a single value. */
    static List<String> items(JsonNode value) {
        if (!value.isArray()) {
            String single = text(value);
            return single == null ? List.of() : List.of(single);
        }
        return value.valueStream()
                .map(Claims::text)
                .filter(Objects::nonNull)
                .distinct()
                .toList();
    }

    /** The items of a list, a single value, or the keys of an object. */
    static List<String> itemsOrKeys(JsonNode value) {
        return value.isObject() ? value.propertyStream().map(Map.Entry::getKey).toList() : items(value);
    }

    static boolean isPresent(JsonNode value) {
        return !value.isMissingNode() && !value.isNull();
    }

    /** A claim that holds seconds since 1970, in milliseconds. Throws a 401 if it is no number. */
    static long time(JsonNode claims, String name) {
        JsonNode seconds = claims.path(name);
        if (!seconds.isNumber()) {
            throw Jwt.refused("it has no time in " + name);
        }
        return Math.round(Math.max(-MAX_SECONDS, Math.min(seconds.doubleValue(), MAX_SECONDS)) * 1000);
    }
}
