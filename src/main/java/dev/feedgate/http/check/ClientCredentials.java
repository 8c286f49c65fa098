package dev.feedgate.http.check;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.feedgate.auth.Grant;
import dev.feedgate.feed.Refusal;
import dev.feedgate.feed.Text;
import dev.feedgate.http.exchange.Form;
import dev.feedgate.page.PercentEncoding;
import java.util.Base64;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Finds the static token with which a caller of introspection authenticates. The token's name is the client id and the
 * token is the secret. They may come by Basic, in the form, or both, and the token alone may come as Bearer.
 */
final class ClientCredentials {
    private static final String BASIC = "Basic ";
    private static final String BEARER = "Bearer ";

    private final Function<String, @Nullable Grant> bySecret;

    /** @param bySecret gives the static token with a secret, if that token may use introspection */
    ClientCredentials(Function<String, @Nullable Grant> bySecret) {
        this.bySecret = bySecret;
    }

    /**
     * Returns the caller whom the {@code Authorization} header names, or null if the request has no such header. Throws
     * a 401 if the header names no known caller.
     *
     * @param values the values of that header
     */
    @Nullable
    Grant inHeader(List<String> values) {
        if (values.isEmpty()) {
            return null;
        }
        String value = values.get(0);
        Grant caller = null;
        if (isBearer(value)) {
            caller = bySecret.apply(Text.trim(value.substring(BEARER.length())));
        } else if (Text.startsWithIgnoreCase(value, BASIC)) {
            caller = inBasic(Text.trim(value.substring(BASIC.length())));
        }
        if (caller == null || values.size() > 1) {
            throw unknownCaller();
        }
        return caller;
    }

    /**
     * Returns the caller whom the form and the header name. Throws a 401 if they name nobody known, or disagree.
     *
     * @param byHeader what {@link #inHeader} gave
     */
    Grant confirmedBy(Form form, @Nullable Grant byHeader) {
        String id;
        String secret;
        try {
            id = form.optional("client_id");
            secret = form.optional("client_secret");
        } catch (Refusal malformed) {
            throw unknownCaller();
        }
        Grant caller = secret == null ? byHeader : bySecret.apply(secret);
        if (caller == null
                || (byHeader != null && !byHeader.equals(caller))
                || (id == null ? byHeader == null : !id.equals(nameOf(caller)))) {
            throw unknownCaller();
        }
        return caller;
    }

    static boolean isBearer(String authorization) {
        return Text.startsWithIgnoreCase(authorization, BEARER);
    }

    /**
     * RFC 6749 wants the id and the secret form-encoded, but many clients send them raw, so both readings are tried.
     */
    private @Nullable Grant inBasic(String encoded) {
        String pair;
        try {
            pair = new String(Base64.getDecoder().decode(encoded), ISO_8859_1);
        } catch (IllegalArgumentException notBase64) {
            return null;
        }
        int colon = pair.indexOf(':');
        if (colon < 0) {
            return null;
        }
        String id = pair.substring(0, colon);
        String secret = pair.substring(colon + 1);
        Grant caller = named(new String(id.getBytes(ISO_8859_1), UTF_8), secret);
        return caller != null ? caller : named(PercentEncoding.decode(id, true), PercentEncoding.decode(secret, true));
    }

    private @Nullable Grant named(String id, String secret) {
        Grant caller = bySecret.apply(secret);
        return caller != null && nameOf(caller).equals(id) ? caller : null;
    }

    private static String nameOf(Grant caller) {
        return caller.profile().userId();
    }

    private static Refusal unknownCaller() {
        return Refusal.unauthorized(
                "send the name and the secret of a static token that has an introspector's role, by Basic or as client_id and client_secret");
    }
}
