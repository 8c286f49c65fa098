package dev.feedgate.config;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Iterator;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Finds slips that are hard to see in a configuration, such as invisible characters and placeholders that were never
 * replaced. No description repeats the value, because the value may be a secret.
 */
final class Slips {
    /** Placeholders that a shell, Kubernetes, Helm, Windows or the reader of a manual should have replaced. */
    private static final Pattern PLACEHOLDER =
            Pattern.compile("\\$\\{[^{}]+}|\\$\\(\\w+\\)|\\{\\{.+}}|^(\\$[A-Z][A-Z0-9_]+|%[A-Z_]\\w+%|<[\\w -]+>)$");

    private static final Pattern TYPOGRAPHIC_QUOTE =
            Pattern.compile("[\\p{Pi}\\p{Pf}\\x{201A}\\x{201E}\\x{2032}\\x{2033}\\x{FF02}\\x{FF07}]");

    /** Format and control characters, spaces other than the plain one, fillers and variation selectors. */
    private static final Pattern INVISIBLE = Pattern.compile("[\\p{Cf}\\p{Cc}\\p{Z}\\x{034F}\\x{115F}\\x{1160}"
            + "\\x{2800}\\x{3164}\\x{FFA0}\\x{FE00}-\\x{FE0F}&&[^ ]]");

    /** What an editor or an input method may put in place of the dash, colon or comma that YAML and JSON need. */
    private static final Pattern LOOKALIKE = Pattern.compile("[\\x{2010}-\\x{2015}\\x{2212}\\x{FF0C}\\x{FF1A}]");

    private static final Pattern COMMENT = Pattern.compile("(?s)(^|[ \\t])#.*");

    private Slips() {}

    /**
     * Looks for a character that may be why a file cannot be parsed. A parser often gives up some lines away from such
     * a character, so the whole file is searched, and the nearest find is taken.
     *
     * @param line where the parser gave up, counted from 1
     * @return a clause to append to the parser's complaint, or an empty string
     */
    static String nearLine(String text, int line) {
        Iterator<String> lines = text.replaceFirst("^\uFEFF", "").lines().iterator();
        String nearest = "";
        int distance = Integer.MAX_VALUE;
        for (int number = 1; lines.hasNext() && number - line < distance; number++) {
            Optional<String> slip = inSyntax(lines.next());
            if (slip.isPresent()) {
                nearest = "; line " + number + " " + slip.get() + ", which may be the cause";
                distance = Math.abs(number - line);
            }
        }
        return nearest;
    }

    private static Optional<String> inSyntax(String line) {
        // YAML forbids control characters even in comments, where it allows all the others.
        String code = COMMENT.matcher(line)
                .replaceFirst(comment -> comment.group().replaceAll("\\P{Cc}", ""))
                .replace('\t', ' ');
        return first(INVISIBLE, code)
                .map(name -> "holds an invisible character (" + name + ")")
                .or(() -> first(TYPOGRAPHIC_QUOTE, code)
                        .or(() -> first(LOOKALIKE, code))
                        .map(name -> "holds a typographic character (" + name + ")"));
    }

    /** The code and the name of the first character of that kind. */
    private static Optional<String> first(Pattern kind, String text) {
        Matcher found = kind.matcher(text);
        if (!found.find()) {
            return Optional.empty();
        }
        int character = text.codePointAt(found.start());
        return Optional.of("U+%04X %s".formatted(character, Character.getName(character)));
    }

    static Optional<String> inValue(String value) {
        return characters(value, true);
    }

    /** Finds a key with an invisible character anywhere in a tree. The key is not repeated, since it may hold a value. */
    static Optional<String> inKeys(JsonNode node, String path) {
        for (Map.Entry<String, JsonNode> field : node.properties()) {
            Optional<String> slip = first(INVISIBLE, field.getKey())
                    .map(name -> "a key " + (path.isEmpty() ? "at the top" : "under " + path)
                            + " holds an invisible character (" + name + ")")
                    .or(() -> inKeys(field.getValue(), path.isEmpty() ? field.getKey() : path + "." + field.getKey()));
            if (slip.isPresent()) {
                return slip;
            }
        }
        return IntStream.range(0, node.isArray() ? node.size() : 0)
                .mapToObj(index -> inKeys(node.get(index), path + "." + index))
                .flatMap(Optional::stream)
                .findFirst();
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
        return first(INVISIBLE, value)
                .map(name -> "holds an invisible character" + (named ? " (" + name + ")" : "")
                        + ", which counts as part of it");
    }
}
