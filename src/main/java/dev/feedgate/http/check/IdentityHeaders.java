package dev.feedgate.http.check;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.feedgate.auth.Profile;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerResponse;
import java.util.HexFormat;
import java.util.List;
import java.util.StringJoiner;

/**
 * Tells the proxy who the caller is. All four headers are always sent, because a proxy may pass on the client's own
 * value of a header that is absent.
 */
final class IdentityHeaders {
    private static final CharSequence USER_ID = HttpHeaders.createOptimized("X-User-Id");
    private static final CharSequence USER_NAME = HttpHeaders.createOptimized("X-User-Name");
    private static final CharSequence ROLES = HttpHeaders.createOptimized("X-Roles");
    private static final CharSequence TENANT_IDS = HttpHeaders.createOptimized("X-Tenant-Ids");
    private static final HexFormat HEX = HexFormat.of().withUpperCase();

    private IdentityHeaders() {}

    static void put(HttpServerResponse response, Profile profile) {
        response.putHeader(USER_ID, encoded(profile.userId()))
                .putHeader(USER_NAME, encoded(profile.userName()))
                .putHeader(ROLES, joined(profile.roles()))
                .putHeader(TENANT_IDS, joined(profile.tenants()));
    }

    private static String joined(List<String> items) {
        StringJoiner joined = new StringJoiner(",");
        items.forEach(item -> joined.add(encoded(item)));
        return joined.toString();
    }

    private static String encoded(String text) {
        int plain = 0;
        while (plain < text.length() && isPlain(text.charAt(plain))) {
            plain++;
        }
        if (plain == text.length()) {
            return text;
        }
        StringBuilder encoded = new StringBuilder();
        for (byte each : text.getBytes(UTF_8)) {
            if (isPlain(each)) {
                encoded.append((char) each);
            } else {
                encoded.append('%').append(HEX.toHexDigits(each));
            }
        }
        return encoded.toString();
    }

    private static boolean isPlain(int c) {
        return c > ' ' && c <= '~' && c != '%' && c != ',';
    }
}
