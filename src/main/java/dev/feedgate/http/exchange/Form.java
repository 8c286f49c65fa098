package dev.feedgate.http.exchange;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.feedgate.feed.Refusal;
import dev.feedgate.feed.Text;
import dev.feedgate.page.PercentEncoding;
import org.jspecify.annotations.Nullable;

/**
 * The fields of a body of the type {@code application/x-www-form-urlencoded}. Whatever is wrong with a form is reported
 * only when a field is asked for, so that a caller whose credentials are in it can be judged first.
 */
public final class Form {
    public static final String MEDIA_TYPE = "application/x-www-form-urlencoded";

    /** Stands for a body of any other type. */
    static final Form NONE = new Form(null);

    /** The body's bytes, each as one character, or null if the body is not a form. */
    private final @Nullable String body;

    private Form(@Nullable String body) {
        this.body = body;
    }

    public static Form of(byte[] body) {
        return new Form(new String(body, ISO_8859_1));
    }

    /**
     * A field's value, without the white space around it that pasting adds. Null if the field is absent or empty. Throws
     * a 400 if it is given twice or cannot be decoded.
     */
    public @Nullable String optional(String name) {
        String value = null;
        for (int start = 0; body != null && start < body.length(); ) {
            int next = body.indexOf('&', start);
            int end = next < 0 ? body.length() : next;
            int equals = start;
            while (equals < end && body.charAt(equals) != '=') {
                equals++;
            }
            if (PercentEncoding.decode(body.substring(start, equals), true).equals(name)) {
                if (value != null) {
                    throw Refusal.invalid("the field " + name + " is given twice");
                }
                value = equals == end ? "" : PercentEncoding.decode(body.substring(equals + 1, end), true);
            }
            start = end + 1;
        }
        String trimmed = value == null ? "" : Text.trim(PercentEncoding.requireWellFormed(name, value));
        return trimmed.isEmpty() ? null : trimmed;
    }

    public String required(String name) {
        String value = optional(name);
        if (value == null) {
            throw Refusal.invalid(
                    body == null
                            ? "the body must be an uncompressed form with the field " + name + ", of the type "
                                    + MEDIA_TYPE
                            : "the field " + name + " is required, in the body and not in the URL");
        }
        return value;
    }
}
