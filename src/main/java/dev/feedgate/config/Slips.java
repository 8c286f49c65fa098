package dev.feedgate.config;

import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Recognises values that are allowed, and probably not what their author meant. No description repeats the value. */
final class Slips {
    /** What a shell, Kubernetes, Helm, Windows or the reader of a manual was meant to replace. */
    private static final Pattern PLACEHOLDER =
            Pattern.compile("\\$\\{[^{}]+}|\\$\\(\\w+\\)|\\{\\{.+}}|^(\\$[A-Z][A-Z0-9_]+|%[A-Z_]\\w+%|<[\\w -]+>)$");

    private static final Pattern TYPOGRAPHIC_QUOTE =
            Pattern.compile("[\\p{Pi}\\p{Pf}\\x{201A}\\x{201E}\\x{2032}\\x{2033}\\x{FF02}\\x{FF07}]");

    /** Format and control characters, spaces other than the plain one, fillers and variation selectors. */
    private static final Pattern INVISIBLE = Pattern.compile("[\\p{Cf}\\p{Cc}\\p{Z}\\x{034F}\\x{115F}\\x{1160}"
            + "\\x{2800}\\x{3164}\\x{FFA0}\\x{FE00}-\\x{FE0F}&&[^ ]]");

    private Slips() {}

    static Optional<String> inValue(String value) {
        return characters(value, true);
    }

    static Optional<String> inSecret(String secret) {
        return PLACEHOLDER.matcher(secret).find()
                ? Optional.of("looks like a placeholder; nothing replaces it, so that very text is the secret")
                : characters(secret, false);
    }

    private static Optional<String> characters(String value, boolean named) {
        if (TYPOGRAPHIC_QUOTE.matcher(value).find()) {
            return Optional.of("holds typographic quotes, which count as part of it");
        }
        Matcher invisible = INVISIBLE.matcher(value);
        if (!invisible.find()) {
            return Optional.empty();
        }
        int character = value.codePointAt(invisible.start());
        String name = named ? " (U+%04X %s)".formatted(character, Character.getName(character)) : "";
        return Optional.of("holds an invisible character" + name + ", which counts as part of it");
    }
}
