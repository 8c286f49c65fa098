package dev.feedgate.config;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Where a claim is in a token.
 *
 * @param whole the setting as one name, dots and all, which is looked up first. Null if the setting was a list
 * @param steps the names that lead into nested objects. Empty if no claim is configured
 */
public record ClaimPath(@Nullable String whole, List<String> steps) {
    public static final ClaimPath NONE = new ClaimPath(null, List.of());

    /** For a name that may have dots, either as part of the name or between the names of nested objects. */
    public static ClaimPath of(String name) {
        return new ClaimPath(name, List.of(name.split("\\.", -1)));
    }

    /** The claim's value, or a missing node. */
    public JsonNode in(JsonNode claims) {
        if (whole != null && claims.hasNonNull(whole)) {
            return claims.path(whole);
        }
        JsonNode value = steps.isEmpty() ? MissingNode.getInstance() : claims;
        for (String step : steps) {
            value = value.path(step);
        }
        return value;
    }

    @Override
    public String toString() {
        return String.join(".", steps);
    }
}
