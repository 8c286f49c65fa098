package dev.feedgate.http.exchange;

import io.vertx.core.http.HttpHeaders;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;

/** The value of the {@code Date} header, formatted once a second. Any thread may ask. */
public final class HttpDate {
    private record Formatted(long second, CharSequence text) {}

    /** The JDK's RFC 1123 format is not used, because it omits the leading zero of the day, which HTTP requires. */
    private static final DateTimeFormatter FORMAT = DateTimeFormatter.ofPattern(
                    "EEE, dd MMM uuuu HH:mm:ss 'GMT'", Locale.US)
            .withZone(ZoneOffset.UTC);

    private static volatile Formatted latest = new Formatted(-1, "");

    private HttpDate() {}

    public static CharSequence now() {
        return at(System.currentTimeMillis() / 1000);
    }

    static CharSequence at(long second) {
        Formatted formatted = latest;
        if (formatted.second() != second) {
            formatted =
                    new Formatted(second, HttpHeaders.createOptimized(FORMAT.format(Instant.ofEpochSecond(second))));
            latest = formatted;
        }
        return formatted.text();
    }
}
