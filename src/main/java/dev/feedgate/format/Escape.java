package dev.feedgate.format;

import com.fasterxml.jackson.core.io.JsonStringEncoder;

/** Escapes text for XML and JSON, so that it is never read as markup. */
final class Escape {
    private Escape() {}

    /**
     * Escapes element content or an attribute in double quotes. Line ends and tabs are escaped too, because XML parsers
     * would otherwise normalise them.
     */
    static StringBuilder xml(StringBuilder out, String text) {
        int plain = 0;
        for (int i = 0; i < text.length(); i++) {
            String escaped = switch (text.charAt(i)) {
                case '&' -> "&amp;";
                case '<' -> "&lt;";
                case '>' -> "&gt;";
                case '"' -> "&quot;";
                case '\t' -> "&#9;";
                case '\n' -> "&#10;";
                case '\r' -> "&#13;";
                default -> null;
            };
            if (escaped != null) {
                out.append(text, plain, i).append(escaped);
                plain = i + 1;
            }
        }
        return plain == 0 ? out.append(text) : out.append(text, plain, text.length());
    }

    static String xml(String text) {
        return xml(new StringBuilder(), text).toString();
    }

    /** Escapes the content of a JSON string, without adding the quotes. */
    static StringBuilder json(StringBuilder out, String text) {
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (c < ' ' || c == '"' || c == '\\') {
                JsonStringEncoder.getInstance().quoteAsString(text, out);
                return out;
            }
        }
        return out.append(text);
    }

    static String json(String text) {
        return json(new StringBuilder(), text).toString();
    }
}
