package dev.feedgate.page;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.feedgate.feed.Refusal;
import java.net.URLEncoder;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.HexFormat;

/** Percent-encoding of UTF-8, in paths and queries. */
public final class PercentEncoding {
    /**
     * The result of decoding a malformed value. XML cannot carry this character, so it equals no tenant, id or
     * category.
     */
    static final String MALFORMED = "\uFFFF";

    private PercentEncoding() {}

    /**
     * Decodes a value, and returns {@link #MALFORMED} instead of failing, because a caller must be authorised before
     * being told what is wrong with the URL.
     */
    public static String decode(String raw, boolean plusIsSpace) {
        if (isPlain(raw)) {
            return raw;
        }
        ByteBuffer bytes = ByteBuffer.allocate(raw.length());
        int at = 0;
        while (at < raw.length()) {
            char c = raw.charAt(at++);
            if (c != '%') {
                bytes.put((byte) (c == '+' && plusIsSpace ? ' ' : c));
            } else if (at + 1 < raw.length()
                    && HexFormat.isHexDigit(raw.charAt(at))
                    && HexFormat.isHexDigit(raw.charAt(at + 1))) {
                bytes.put((byte) HexFormat.fromHexDigits(raw, at, at + 2));
                at += 2;
            } else {
                return MALFORMED;
            }
        }
        try {
            return UTF_8.newDecoder().decode(bytes.flip()).toString();
        } catch (CharacterCodingException e) {
            return MALFORMED;
        }
    }

    public static String requireWellFormed(String field, String decoded) {
        if (decoded.equals(MALFORMED)) {
            throw Refusal.invalid(field + " is not percent-encoded UTF-8; write a % itself as %25");
        }
        return decoded;
    }

    /** Encodes a path segment or a query value. Colons are kept, as they are in the links of Cloud Feeds. */
    static String encode(String text) {
        if (text.equals(".") || text.equals("..")) {
            // A client would resolve these as dot segments, and the link would lead out of the tenant's feed.
            return text.replace(".", "%2E");
        }
        return URLEncoder.encode(text, UTF_8).replace("+", "%20").replace("%3A", ":");
    }

    private static boolean isPlain(String raw) {
        for (int i = 0; i < raw.length(); i++) {
            char c = raw.charAt(i);
            if (c == '%' || c == '+' || c > 0x7F) {
                return false;
            }
        }
        return true;
    }
}
