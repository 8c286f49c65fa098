package dev.feedgate.config;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * One item of {@code auth.issuers}.
 *
 * @param url what its tokens have in {@code iss}, to the letter
 * @param audience what a token needs in {@code aud} to use the feed; null if none may
 */
public record IssuerSettings(
        String url,
        @Nullable String jwksUrl,
        @Nullable Path jwksFile,
        @Nullable Path caFile,
        @Nullable String audience,
        ClaimSettings claims,
        Duration maxTokenAge,
        List<String> revokeOn) {

    public static final int MAX_TOKEN_BYTES = 16 << 10;

    private static final Pattern HTTP_URL =
            Pattern.compile("https?://(\\[[0-9A-Fa-f:.]+]|[\\w.-]+)(:\\d{1,5})?([/?][!-~&&[^#]]*)?");
    private static final List<String> ATTRIBUTES = List.of("PASSWORD", "ROLES", "GROUPS", "FIRSTNAME");

    public static boolean isHttpUrl(String text) {
        return HTTP_URL.matcher(text).matches();
    }

    static IssuerSettings read(Section issuer, Duration retention) {
        String url = issuer.required("url");
        String jwksUrl = issuer.text("jwksUrl");
        Path jwksFile = issuer.readableFile("jwksFile");
        if (jwksUrl != null && jwksFile != null) {
            throw issuer.bad("jwksUrl", "and jwksFile are both set; leave one out");
        }
        if (jwksUrl != null && !isHttpUrl(jwksUrl)) {
            throw issuer.bad("jwksUrl", "must be an http or https URL with no user or fragment");
        }
        if (jwksFile != null) {
            requireKeySet(issuer, jwksFile);
        }
        if (jwksUrl == null && jwksFile == null && !isHttpUrl(url)) {
            throw issuer.bad("url", "must be an http or https URL, unless jwksUrl or jwksFile gives the keys");
        }
        if (url.equals(CheckSettings.KEYSTONE) || url.contains("/.well-known/") || !url.matches("[ -~]{1,255}")) {
            throw issuer.mustBe("url", "what the issuer's tokens have in iss, in at most 255 characters of ASCII");
        }
        return new IssuerSettings(
                url,
                jwksUrl,
                jwksFile,
                KeystoneSettings.caFile(issuer),
                issuer.text("audience"),
                ClaimSettings.read(issuer),
                maxTokenAge(issuer, retention),
                revokeOn(issuer));
    }

    private static Duration maxTokenAge(Section issuer, Duration retention) {
        Duration age = issuer.duration("maxTokenAge", "1d", "1s", "36500d");
        if (age.compareTo(retention) <= 0) {
            return age;
        }
        if (issuer.text("maxTokenAge") != null) {
            throw issuer.bad("maxTokenAge", "is longer than feed.retention, so a token could outlive its revocation");
        }
        return retention;
    }

    private static List<String> revokeOn(Section issuer) {
        List<String> attributes = issuer.texts("revokeOn", ATTRIBUTES.subList(0, 3)).stream()
                .map(each -> each.toUpperCase(Locale.ROOT))
                .distinct()
                .toList();
        if (!ATTRIBUTES.containsAll(attributes)) {
            throw issuer.bad("revokeOn", "may list only " + String.join(", ", ATTRIBUTES));
        }
        return attributes;
    }

    private static void requireKeySet(Section issuer, Path file) {
        try {
            KeySetFile.read(file);
        } catch (StartupException unusable) {
            throw issuer.bad(
                    "jwksFile", "must be a JSON Web Key Set, such as {\"keys\": [...]}, but " + unusable.getMessage());
        }
    }
}
