package dev.feedgate.feed;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;

/** The rules that all text from outside has to meet. */
public final class Text {
    public static final int MAX_NAME = 255;
    public static final int MAX_URI = 2048;
    public static final int MAX_TOKEN = 8192;

    private static final int MAX_QUOTED = 80;

    private static final ThreadLocal<MessageDigest> SHA_256 = ThreadLocal.withInitial(Text::newSha256);

    private Text() {}

    /** Returns the value if it is short enough and XML can hold it. */
    public static String checked(String field, String value, int maxLength) {
        if (value.length() > maxLength && value.codePointCount(0, value.length()) > maxLength) {
            throw Refusal.invalid(field + " is too long: at most " + maxLength + " characters are allowed");
        }
        for (int i = 0; i < value.length(); ) {
            int character = value.codePointAt(i);
            if (!fitsXml(character)) {
                throw Refusal.invalid(
                        "%s holds the character U+%04X, which XML cannot carry".formatted(field, character));
            }
            i += Character.charCount(character);
        }
        return value;
    }

    /** Formats a caller's value for an error message: in quotes, shortened, and without control characters. */
    public static String quoted(String value) {
        StringBuilder shown = new StringBuilder("'");
        value.codePoints().limit(MAX_QUOTED).forEach(c -> shown.appendCodePoint(c >= ' ' ? c : '?'));
        return shown.append(value.codePointCount(0, value.length()) > MAX_QUOTED ? "...'" : "'")
                .toString();
    }

    public static boolean fitsXml(int c) {
        return c >= ' ' ? c < 0xD800 || (c >= 0xE000 && c <= 0xFFFD) || c >= 0x10000 : isSpace(c);
    }

    /** Trims white space. Unlike {@link String#trim}, it leaves control characters for {@link #checked} to refuse. */
    public static String trim(String value) {
        int start = 0;
        int end = value.length();
        while (start < end && isSpace(value.charAt(start))) {
            start++;
        }
        while (end > start && isSpace(value.charAt(end - 1))) {
            end--;
        }
        return value.substring(start, end);
    }

    public static List<String> words(String value) {
        List<String> words = new ArrayList<>();
        for (int start = 0, end = 0; end <= value.length(); end++) {
            if (end == value.length() || isSpace(value.charAt(end))) {
                if (end > start) {
                    words.add(value.substring(start, end));
                }
                start = end + 1;
            }
        }
        return words;
    }

    public static boolean startsWithIgnoreCase(String value, String prefix) {
        return value.regionMatches(true, 0, prefix, 0, prefix.length());
    }

    /** The SHA-256 of the value's UTF-8 bytes, in lower-case hex. */
    public static String sha256(String value) {
        return HexFormat.of().formatHex(SHA_256.get().digest(value.getBytes(UTF_8)));
    }

    /** Returns a digest that the current thread reuses. Finish with it before calling anything else that hashes. */
    public static MessageDigest sha256() {
        return SHA_256.get();
    }

    private static MessageDigest newSha256() {
        try {
            return MessageDigest.getInstance("SHA-256");
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every Java platform has SHA-256", e);
        }
    }

    private static boolean isSpace(int c) {
        return c == ' ' || c == '\t' || c == '\n' || c == '\r';
    }
}
