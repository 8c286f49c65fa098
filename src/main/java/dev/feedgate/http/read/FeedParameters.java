package dev.feedgate.http.read;

import static java.util.Objects.requireNonNullElse;

import dev.feedgate.feed.Anchor;
import dev.feedgate.feed.Feed;
import dev.feedgate.feed.PageQuery;
import dev.feedgate.feed.Refusal;
import dev.feedgate.feed.Search;
import dev.feedgate.feed.Text;
import dev.feedgate.feed.Times;
import dev.feedgate.http.exchange.Query;
import java.util.regex.Pattern;

/** The query string of a read of a feed. */
record FeedParameters(PageQuery query, int waitSeconds) {
    private static final int MAX_WAIT = 60;

    /** Matches the space that appears in a time when the client did not encode the plus sign of its offset. */
    private static final Pattern LOST_PLUS = Pattern.compile("(?<=:\\d\\d(?:\\.\\d{1,12})?) (?=\\d\\d(:?\\d\\d)?$)");

    static FeedParameters parse(Feed feed, Query values) {
        String search = values.value("search");
        return new FeedParameters(
                new PageQuery(
                        feed,
                        anchor(values),
                        forward(values),
                        number(values, "limit", 1, PageQuery.MAX_LIMIT, PageQuery.DEFAULT_LIMIT),
                        search == null ? null : Search.parse(search)),
                number(values, "wait", 0, MAX_WAIT, 0));
    }

    private static Anchor anchor(Query values) {
        String marker = values.value("marker");
        String time = values.value("startingAt");
        if (time == null) {
            return marker == null ? Anchor.HEAD : Anchor.ofMarker("marker", marker.strip());
        }
        if (marker != null) {
            throw Refusal.invalid("startingAt and marker cannot be used together; leave one out");
        }
        return new Anchor.Time(
                Times.parse("startingAt", LOST_PLUS.matcher(time.strip()).replaceFirst("+")));
    }

    private static boolean forward(Query values) {
        String direction =
                requireNonNullElse(values.value("direction"), "forward").strip();
        if (!direction.equalsIgnoreCase("forward") && !direction.equalsIgnoreCase("backward")) {
            throw Refusal.invalid("direction must be forward or backward, not " + Text.quoted(direction));
        }
        return direction.equalsIgnoreCase("forward");
    }

    private static int number(Query values, String name, int min, int max, int fallback) {
        String text = values.value(name);
        try {
            int number = text == null ? fallback : Integer.parseInt(text.strip());
            if (number >= min && number <= max) {
                return number;
            }
        } catch (NumberFormatException notANumber) {
            // Text that is not a number gets the same error as a number that is out of range.
        }
        throw Refusal.invalid(name + " must be a whole number from " + min + " to " + max + ", not "
                + Text.quoted(String.valueOf(text)));
    }
}
