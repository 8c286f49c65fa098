package dev.feedgate.cli;

import static java.util.Objects.requireNonNull;

import dev.feedgate.feed.Refusal;
import dev.feedgate.feed.Text;
import dev.feedgate.feed.Times;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine.TypeConversionException;

/** Reads the lengths of time and the times that options take. */
final class TimeArguments {
    private static final Pattern LENGTH = Pattern.compile("(\\d{1,6})(ms|s|m|h|d)");
    private static final Map<String, ChronoUnit> UNITS = Map.of(
            "ms",
            ChronoUnit.MILLIS,
            "s",
            ChronoUnit.SECONDS,
            "m",
            ChronoUnit.MINUTES,
            "h",
            ChronoUnit.HOURS,
            "d",
            ChronoUnit.DAYS);

    private TimeArguments() {}

    static Duration duration(String text) {
        Matcher length = LENGTH.matcher(text.equals("0") ? "0s" : text);
        if (!length.matches()) {
            throw new TypeConversionException(Text.quoted(text) + " is not a length of time such as 30s, 5m, 2h or 7d");
        }
        return Duration.of(Long.parseLong(length.group(1)), requireNonNull(UNITS.get(length.group(2))));
    }

    /** A time with its zone, or a length of time back from now. */
    static Instant instant(String text) {
        try {
            return text.contains("-")
                    ? Times.parse("the time", text)
                    : Instant.now().minus(duration(text));
        } catch (Refusal refusal) {
            throw new TypeConversionException(refusal.getMessage());
        }
    }
}
