package dev.feedgate.http.read;

import static java.util.Objects.requireNonNullElse;

import dev.feedgate.feed.Anchor;
import dev.feedgate.feed.Feed;
import dev.feedgate.feed.PageQuery;
import dev.feedgate.feed.Refusal;
import dev.feedgate.feed.Search;
import dev.feedgate.feed.Text;
import dev.feedgate.feed.Times;
import dev.feedgate.page.PercentEncoding;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The query string of a read of a feed. */
record FeedParameters(PageQuery query, int waitSeconds) {
    private static final int MAX_WAIT = 60;

    /** An offset's plus sign that was not encoded arrives as a space. */
    private static final Pattern LOST_PLUS = Pattern.compile("(?<=:\\d\\d(?:\\.\\d{1,12})?) (?=\\d\\d(:?\\d\\d)?$)");

    static FeedParameters parse(Feed feed, @Nullable String rawQuery) {
        Map<String, String> values = values(rawQuery == null ? "" : rawQuery);
        String search = value(values, "search");
        return new FeedParameters(
                new PageQuery(
                        feed,
                        anchor(values),
                        forward(values),
                        number(values, "limit", 1, PageQuery.MAX_LIMIT, PageQuery.DEFAULT_LIMIT),
                        search == null ? null : Search.parse(search)),
                number(values, "wait", 0, MAX_WAIT, 0));
    }

    /** Of a parameter that is given twice, the first value counts. An empty one is absent. */
    private static Map<String, String> values(String rawQuery) {
        Map<String, String> values = new HashMap<>();
        for (String pair : rawQuery.split("&", -1)) {
            int equals = pair.indexOf('=');
            String value = equals < 0 ? "" : PercentEncoding.decode(pair.substring(equals + 1), true);
            if (!value.isBlank()) {
                values.putIfAbsent(PercentEncoding.decode(pair.substring(0, equals), true), value);
            }
        }
        return values;
    }

    private static @Nullable String value(Map<String, String> values, String name) {
        String value = values.get(name);
        return value == null ? null : PercentEncoding.requireWellFormed(name, value);
    }

    private static Anchor anchor(Map<String, String> values) {
        String marker = value(values, "marker");
        String time = value(values, "startingAt");
        if (time == null) {
            return marker == null ? Anchor.HEAD : Anchor.ofMarker("marker", marker.strip());
        }
        if (marker != null) {
            throw Refusal.invalid("startingAt and marker cannot be used together; leave one out");
        }
        return new Anchor.Time(
                Times.parse("startingAt", LOST_PLUS.matcher(time.strip()).replaceFirst("+")));
    }

    private static boolean forward(Map<String, String> values) {
        String direction =
                requireNonNullElse(value(values, "direction"), "forward").strip();
        if (!direction.equalsIgnoreCase("forward") && !direction.equalsIgnoreCase("backward")) {
            throw Refusal.invalid("direction must be forward or backward, not " + Text.quoted(direction));
        }
        return direction.equalsIgnoreCase("forward");
    }

    private static int number(Map<String, String> values, String name, int min, int max, int fallback) {
        String text = value(values, name);
        try {
            int number = text == null ? fallback : Integer.parseInt(text.strip());
            if (number >= min && number <= max) {
                return number;
            }
        } catch (NumberFormatException notANumber) {
            // Gets the same message as a number out of range.
        }
        throw Refusal.invalid(name + " must be a whole number from " + min + " to " + max + ", not "
                + Text.quoted(String.valueOf(text)));
    }
}
