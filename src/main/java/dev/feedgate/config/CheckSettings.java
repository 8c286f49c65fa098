package dev.feedgate.config;

import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One item of {@code checks}: the tokens that one API takes.
 *
 * @param issuer the url of one of {@code auth.issuers}, or {@link #KEYSTONE}
 * @param audience null for Keystone
 * @param staleFor for how long it goes on answering once the pod has lost sight of the log
 */
public record CheckSettings(
        String name, String issuer, @Nullable String audience, Duration staleFor) {
    static final String KEYSTONE = "keystone";

    public boolean isKeystone() {
        return issuer.equals(KEYSTONE);
    }

    static List<CheckSettings> readAll(Section root, AuthSettings auth) {
        Set<String> names = new HashSet<>();
        return root.sections("checks", check -> {
            String name = check.required("name");
            if (!name.matches("\\w[\\w.-]{0,62}")) {
                throw check.mustBe("name", "one word of letters, digits, dots and dashes");
            }
            if (!names.add(name)) {
                throw check.bad("name", "is that of an earlier check");
            }
            CheckSettings settings = new CheckSettings(
                    name,
                    check.required("issuer"),
                    check.text("audience"),
                    check.duration("staleFor", "0s", "0s", "1d"));
            settings.requireIssuer(check, auth);
            return settings;
        });
    }

    private void requireIssuer(Section check, AuthSettings auth) {
        if (isKeystone()) {
            if (auth.keystone() == null) {
                throw check.bad("issuer", "is keystone, and auth.keystone is not set");
            }
            if (audience != null) {
                throw check.bad("audience", "cannot be checked: Keystone's tokens have none");
            }
        } else if (auth.issuers().stream().noneMatch(each -> each.url().equals(issuer))) {
            throw check.mustBe("issuer", "keystone, or to the letter the url of one of auth.issuers");
        } else if (audience == null) {
            throw check.bad("audience", "is required, or a token for any of the issuer's APIs would pass");
        }
    }
}
