package dev.feedgate.bench;

import com.google.errorprone.annotations.FormatMethod;
import java.util.Locale;

/** A figure counts only if the work behind it was right. */
final class Check {
    private Check() {}

    @FormatMethod
    static void that(boolean holds, String otherwise, Object... values) {
        if (!holds) {
            throw new IllegalStateException(String.format(Locale.ROOT, otherwise, values));
        }
    }
}
