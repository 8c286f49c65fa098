package dev.feedgate.auth.keystone;

import com.fasterxml.jackson.databind.JsonNode;
import dev.feedgate.feed.Refusal;
import dev.feedgate.feed.Text;
import dev.feedgate.feed.Times;
import dev.feedgate.remote.RemoteFailure;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads the values in Keystone's answers, and throws a {@link RemoteFailure} for a value that makes no sense. */
final class Fields {
    private Fields() {}

    static String token(@Nullable String text) {
        if (text == null || !TokenSyntax.isToken(text)) {
            throw new RemoteFailure("its answer to a log-in holds no token");
        }
        return text;
    }

    static String name(JsonNode body, String pointer) {
        return optional(body, pointer).stream()
                .findFirst()
                .orElseThrow(() -> new RemoteFailure("its answer lacks " + pointer));
    }

    static List<String> optional(JsonNode body, String pointer) {
        JsonNode value = body.at(pointer);
        if (value.isMissingNode() || value.isNull() || "".equals(value.textValue())) {
            return List.of();
        }
        String text = value.asText();
        if (!(value.isTextual() || value.isIntegralNumber())
                || text.length() > Text.MAX_NAME
                || !text.codePoints().allMatch(Text::fitsXml)) {
            throw new RemoteFailure("its answer has no name at " + pointer);
        }
        return List.of(text);
    }

    /** Reads a value without checking its length or its characters. The result is empty if the value is missing. */
    static String text(JsonNode body, String pointer) {
        return body.at(pointer).asText("");
    }

    static List<JsonNode> objects(JsonNode body, String pointer) {
        JsonNode list = body.at(pointer);
        if (!(list.isArray() || list.isMissingNode() || list.isNull())) {
            throw new RemoteFailure("its answer has no list at " + pointer);
        }
        List<JsonNode> values = new ArrayList<>();
        for (JsonNode item : list) {
            if (!item.isObject()) {
                throw new RemoteFailure("its answer has no list of objects at " + pointer);
            }
            values.add(item);
        }
        return values;
    }

    /** Keystone's times are in UTC, and old releases leave the zone out. */
    static Instant time(JsonNode body, String pointer) {
        String text = name(body, pointer);
        try {
            return Times.parseAsUtc(pointer, text);
        } catch (Refusal e) {
            throw new RemoteFailure("its answer has no time at " + pointer);
        }
    }
}
