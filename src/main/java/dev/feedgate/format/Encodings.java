package dev.feedgate.format;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.feedgate.feed.Refusal;
import dev.feedgate.feed.Text;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CoderResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Turns a document's bytes into text. The first of these that is present decides the encoding: a byte-order mark or the
 * zero bytes of UTF-16 and UTF-32, the {@code charset} parameter, and the XML declaration. The default is UTF-8.
 */
public final class Encodings {
    private static final Charset UTF_32BE = Charset.forName("UTF-32BE");
    private static final Charset UTF_32LE = Charset.forName("UTF-32LE");
    private static final Pattern DECLARED =
            Pattern.compile("\\s*+<\\?xml\\s[^>]*?encoding\\s*=\\s*[\"']([^\"'>]*)[\"']");
    private static final int DECLARATION_WITHIN = 1024;

    private Encodings() {}

    /** Returns the text without its byte-order mark. Invalid bytes are refused, never replaced. */
    public static String decode(byte[] bytes, @Nullable String charsetParameter) {
        Charset charset = detect(bytes, charsetParameter);
        String text = new String(bytes, charset);
        if (text.indexOf('\uFFFD') >= 0) {
            int at = firstBadByte(bytes, charset);
            if (at >= 0) {
                String where = charsetParameter == null
                        ? "the XML declaration or in charset"
                        : "charset, which outranks an XML declaration";
                throw Refusal.invalid("byte %d (0x%02X) is not valid %s; send UTF-8, or name the real encoding in %s"
                        .formatted(at + 1, bytes[at], charset.name(), where));
            }
        }
        return withoutMark(text);
    }

    /** Decodes the beginning of a document. It refuses no bytes, because they may stop in the middle of a character. */
    static String decodeBeginning(byte[] bytes, @Nullable String charsetParameter) {
        return withoutMark(new String(bytes, detect(bytes, charsetParameter)));
    }

    static Charset detect(byte[] bytes, @Nullable String charsetParameter) {
        Charset marked = marked(bytes);
        if (marked != null) {
            return marked;
        }
        Matcher declaration =
                DECLARED.matcher(new String(bytes, 0, Math.min(bytes.length, DECLARATION_WITHIN), ISO_8859_1));
        String declared = declaration.lookingAt() ? declaration.group(1) : null;
        if (charsetParameter == null) {
            return declared == null ? UTF_8 : narrow(declared);
        }
        Charset charset = narrow(charsetParameter);
        // Some HTTP libraries add charset=ISO-8859-1 to every request. All bytes are valid in that encoding, so
        // trusting it would silently garble a document that is really UTF-8.
        if (!charset.equals(UTF_8)
                && "UTF-8".equalsIgnoreCase(declared)
                && firstBadByte(bytes, UTF_8) < 0
                && !new String(bytes, UTF_8).equals(new String(bytes, charset))) {
            throw Refusal.invalid("the encoding is ambiguous: charset says " + charset.name()
                    + " and the XML declaration says UTF-8; make them agree");
        }
        return charset;
    }

    private static @Nullable Charset marked(byte[] bytes) {
        if (bytes.length < 4) {
            return null;
        }
        int first = ByteBuffer.wrap(bytes).getInt();
        if (first >>> 8 == 0xEFBBBF) {
            return UTF_8;
        } else if (first >>> 16 == 0) {
            return UTF_32BE;
        } else if ((first & 0xFFFF) == 0) {
            return UTF_32LE;
        } else if (first >>> 16 == 0xFEFF || bytes[0] == 0) {
            return UTF_16BE;
        }
        return first >>> 16 == 0xFFFE || bytes[1] == 0 ? UTF_16LE : null;
    }

    /**
     * Looks up an encoding by name. The caller has seen that the bytes are not UTF-16 or UTF-32, so those are refused.
     */
    private static Charset narrow(String name) {
        Charset charset;
        try {
            charset = Charset.forName(name.strip());
        } catch (IllegalArgumentException e) {
            throw Refusal.invalid("the encoding " + Text.quoted(name) + " is unknown; send UTF-8");
        }
        if (charset.name().contains("UTF-16") || charset.name().contains("UTF-32")) {
            throw Refusal.invalid("the bytes are not in the stated encoding " + charset.name() + "; name the real one");
        }
        return charset;
    }

    private static int firstBadByte(byte[] bytes, Charset charset) {
        ByteBuffer in = ByteBuffer.wrap(bytes);
        CharBuffer out = CharBuffer.allocate(4096);
        var decoder = charset.newDecoder();
        CoderResult result;
        do {
            result = decoder.decode(in, out.clear(), true);
        } while (result.isOverflow());
        return result.isError() ? in.position() : -1;
    }

    private static String withoutMark(String text) {
        int start = 0;
        while (text.startsWith("\uFEFF", start)) {
            start++;
        }
        return text.substring(start);
    }
}
