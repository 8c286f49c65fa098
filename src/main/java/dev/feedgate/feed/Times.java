package dev.feedgate.feed;

import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Parses RFC 3339 times and their common variants, such as a space for the T or a time without seconds. */
public final class Times {
    private static final Pattern TIME =
            Pattern.compile("(\\d{4})-(\\d\\d)-(\\d\\d)[Tt ](\\d\\d):(\\d\\d)(?::(\\d\\d)(?:[.,](\\d{1,9})\\d*)?)?"
                    + " ?([Zz]|[+-]\\d\\d(?::?\\d\\d)?)?");
    private static final Instant EARLIEST = Instant.parse("0001-01-01T00:00:00Z");
    private static final Instant LATEST = Instant.parse("9999-12-31T23:59:59.999999999Z");

    private Times() {}

    public static Instant parse(String field, String text) {
        return parse(field, text, null);
    }

    /** Parses a time and assumes UTC if the text has no zone, as some servers leave the zone out. */
    public static Instant parseAsUtc(String field, String text) {
        return parse(field, text, "Z");
    }

    private static Instant parse(String field, String text, @Nullable String defaultZone) {
        Matcher time = TIME.matcher(text);
        if (!time.matches()) {
            throw notATime(field, text);
        }
        String zone = time.group(8) == null ? defaultZone : time.group(8);
        if (zone == null) {
            throw Refusal.invalid(
                    field + " " + Text.quoted(text) + " has no time zone: add Z or an offset such as +02:00");
        }
        try {
            int second = time.group(6) == null ? 0 : number(time, 6);
            int nanos = time.group(7) == null ? 0 : Integer.parseInt((time.group(7) + "00000000").substring(0, 9));
            Instant instant = LocalDateTime.of(
                            number(time, 1),
                            number(time, 2),
                            number(time, 3),
                            number(time, 4),
                            number(time, 5),
                            second == 60 ? 59 : second, // Java has no leap seconds.
                            nanos)
                    .toInstant(ZoneOffset.of(zone.toUpperCase(Locale.ROOT)));
            if (instant.isBefore(EARLIEST) || instant.isAfter(LATEST)) {
                throw notATime(field, text);
            }
            return instant;
        } catch (DateTimeException e) {
            throw notATime(field, text);
        }
    }

    private static int number(Matcher time, int group) {
        return Integer.parseInt(time.group(group));
    }

    private static Refusal notATime(String field, String text) {
        return Refusal.invalid(
                field + " must be an RFC 3339 time such as 2026-01-31T19:42:35Z, not " + Text.quoted(text));
    }
}
