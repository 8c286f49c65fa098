package dev.feedgate.auth.keystone;

import java.util.Base64;
import java.util.regex.Pattern;

/** Tells whether a text can be a Keystone token. Any other text is refused without a call. */
final class TokenSyntax {
    /**
     * A token may be no longer than the {@code resourceId} of a token invalidation, which has to be able to name it.
     */
    private static final Pattern PRINTABLE = Pattern.compile("[!-~]{1,8192}");

    private static final Pattern NOT_BASE64 = Pattern.compile("[^\\w+/-]");
    private static final String FERNET_PREFIX = "gAAAAA";

    private TokenSyntax() {}

    static boolean isToken(String text) {
        return PRINTABLE.matcher(text).matches() && !isRespeltFernet(text);
    }

    /**
     * Keystone decodes a Fernet token leniently, and so accepts it with padding or stray characters. An invalidation
     * names the token as it was issued, and would miss the answer cached for such a spelling.
     */
    private static boolean isRespeltFernet(String text) {
        if (!NOT_BASE64.matcher(text).replaceAll("").startsWith(FERNET_PREFIX)) {
            return false;
        }
        try {
            byte[] bytes = Base64.getUrlDecoder().decode(text);
            return !Base64.getUrlEncoder()
                    .withoutPadding()
                    .encodeToString(bytes)
                    .equals(text);
        } catch (IllegalArgumentException notBase64) {
            return true;
        }
    }
}
