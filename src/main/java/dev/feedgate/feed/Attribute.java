package dev.feedgate.feed;

import java.net.URI;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.UUID;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The declaration of one attribute. {@link EntryRules} explains what a bare entry is.
 *
 * @param values the allowed values, matched in any letter case; an empty list allows any value
 * @param fallback the value that a bare entry gets if it leaves the attribute out
 * @param onlyWith the event types with which the attribute may appear (or must, if it is required); an empty list means
 *     all types
 * @param category whether a bare entry gets the category {@code name:value}
 */
public record Attribute(
        String name,
        ValueType type,
        boolean required,
        boolean list,
        List<String> values,
        @Nullable String fallback,
        List<String> onlyWith,
        boolean category) {
    private static final int MAX_ITEMS = 1000;
    private static final Pattern DURATION = Pattern.compile(
            "-?P(?=\\d|T\\d)(\\d+Y)?(\\d+M)?(\\d+W)?(\\d+D)?(T(?=\\d)(\\d+H)?(\\d+M)?(\\d+(\\.\\d+)?S)?)?");

    static Attribute required(String name, ValueType type, String... values) {
        return new Attribute(name, type, true, false, List.of(values), null, List.of(), false);
    }

    static Attribute optional(String name, ValueType type, String... values) {
        return new Attribute(name, type, false, false, List.of(values), null, List.of(), false);
    }

    static Attribute withDefault(String name, String fallback) {
        return new Attribute(name, ValueType.NAME, false, false, List.of(), fallback, List.of(), false);
    }

    boolean goesWith(String eventType) {
        return onlyWith.isEmpty() || onlyWith.contains(eventType);
    }

    /**
     * Checks a value and returns it in the spelling that is served. The caller passes trimmed text that is not empty.
     */
    public Element.Value normalise(String field, Element.Value given) {
        if (!list) {
            if (given.kind() == Element.Value.Kind.ARRAY) {
                throw Refusal.invalid(field + " takes one value, not a list");
            }
            Element.Value.Kind kind = type == ValueType.BOOLEAN ? Element.Value.Kind.BOOLEAN : Element.Value.Kind.TEXT;
            return new Element.Value(item(field, given.text()), kind);
        }
        List<String> items = Text.words(given.text());
        items.replaceAll(each -> item(field, each));
        int different = items.size() > MAX_ITEMS ? Set.copyOf(items).size() : items.size();
        if (different > MAX_ITEMS) {
            throw Refusal.invalid(field + " has " + different + " items: at most " + MAX_ITEMS + " are allowed");
        }
        return Element.Value.of(String.join(" ", items));
    }

    private String item(String field, String text) {
        if (!values.isEmpty()) {
            for (String value : values) {
                if (value.equalsIgnoreCase(text)) {
                    return value;
                }
            }
            throw mustBe(field, (values.size() > 1 ? "one of " : "") + String.join(", ", values), text);
        }
        return switch (type) {
            case NAME -> Text.checked(field, text, Text.MAX_NAME);
            case URI -> Text.checked(field, text, Text.MAX_URI);
            case TEXT -> Text.checked(field, text, Integer.MAX_VALUE);
            case BOOLEAN -> bool(field, text);
            case INTEGER -> integer(field, text);
            case TIME, CUTOFF -> Times.parse(field, text).toString();
            case DURATION -> duration(field, text);
            case UUID -> EntryId.parse(field, text).uuid().toString();
        };
    }

    private static String bool(String field, String text) {
        return switch (text.toLowerCase(Locale.ROOT)) {
            case "true", "1" -> "true";
            case "false", "0" -> "false";
            default -> throw mustBe(field, "true or false", text);
        };
    }

    private static String integer(String field, String text) {
        try {
            return Long.toString(Long.parseLong(text));
        } catch (NumberFormatException e) {
            throw mustBe(field, "a whole number", text);
        }
    }

    private static String duration(String field, String text) {
        String upper = Text.checked(field, text, Text.MAX_NAME).toUpperCase(Locale.ROOT);
        if (!DURATION.matcher(upper).matches()) {
            throw mustBe(field, "an ISO 8601 duration such as PT5M", text);
        }
        return upper;
    }

    private static Refusal mustBe(String field, String allowed, String text) {
        return Refusal.invalid(field + " must be " + allowed + ", not " + Text.quoted(text));
    }
}
