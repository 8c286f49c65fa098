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
 * The one place where a document's bytes become text. In order of authority, the encoding comes from a byte-order mark
 * or the zero bytes of a wide encoding, the {@code charset} parameter, and the XML declaration; else it is UTF-8.
 */
public final class Encodings {
    private static final Charset UTF_32BE = Charset.forName("UTF-32BE");
    private static final Charset UTF_32LE = Charset.forName("UTF-32LE");
    private static final Pattern DECLARED =
            Pattern.compile("\\s*+<\\?xml\\s[^>]*?encoding\\s*=\\s*[\"']([^\"'>]*)[\"']");
    private static final int DECLARATION_WITHIN = 1024;

    private Encodings() {}

    /** The text without its byte-order mark. Bytes that are not in the encoding are refused, never replaced. */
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

    /** The text of a document's beginning, which may stop in the middle of a character. */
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
        // Some HTTP libraries add charset=ISO-8859-1 to anything, and any bytes are valid in it.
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

    /** The named encoding, for bytes that are known not to be UTF-16 or UTF-32. */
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
