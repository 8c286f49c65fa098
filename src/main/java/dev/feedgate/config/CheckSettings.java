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
 * @param staleFor for how long the check goes on answering without the database, or without the issuer that it asks
 * @param boundTokens whether the API checks the proof of DPoP or mutual TLS itself, so that bound tokens may pass
 * @param askIssuer null if a good signature is enough
 * @param source the source without whose recent events no token may pass, or null
 */
public record CheckSettings(
        String name,
        String issuer,
        @Nullable String audience,
        Duration staleFor,
        boolean boundTokens,
        @Nullable AskIssuerSettings askIssuer,
        @Nullable String source,
        Duration maxSourceLag) {

    static final String KEYSTONE = "keystone";

    public boolean isKeystone() {
        return issuer.equals(KEYSTONE);
    }

    static List<CheckSettings> readAll(Section root, AuthSettings auth, List<SourceSettings> sources) {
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
                    check.duration("staleFor", "0s", "0s", "1d"),
                    check.flag("boundTokens", false),
                    // An empty askIssuer is an error, since ignoring it would leave the check weaker than it looks.
                    check.keys().contains("askIssuer")
                            ? check.section("askIssuer", AskIssuerSettings::read)
                            : check.optionalSection("askIssuer", AskIssuerSettings::read),
                    check.text("source"),
                    check.duration("maxSourceLag", "1m", "1s", "1d"));
            if (settings.isKeystone()) {
                settings.validateForKeystone(check, auth);
            } else {
                settings.validateForIssuer(check, auth);
            }
            settings.validateSource(check, sources);
            return settings;
        });
    }

    private void validateForKeystone(Section check, AuthSettings auth) {
        if (auth.keystone() == null) {
            throw check.bad("issuer", "is keystone, and auth.keystone is not set");
        }
        if (audience != null) {
            throw check.bad("audience", "cannot be checked: Keystone's tokens have none");
        }
        if (askIssuer != null) {
            throw check.bad("askIssuer", "is not for Keystone, which is always asked; see auth.keystone.cacheFor");
        }
        if (boundTokens) {
            throw check.bad("boundTokens", "is not for Keystone, whose tokens are never bound");
        }
    }

    private void validateForIssuer(Section check, AuthSettings auth) {
        if (auth.issuers().stream().noneMatch(each -> each.url().equals(issuer))) {
            throw check.mustBe("issuer", "keystone, or to the letter the url of one of auth.issuers");
        }
        if (audience == null) {
            throw check.bad("audience", "is required, or a token for any of the issuer's APIs would pass");
        }
        if (askIssuer == null) {
            return;
        }
        if (askIssuer.url() == null && !IssuerSettings.isHttpUrl(issuer)) {
            throw check.bad(
                    "askIssuer", "needs a url, since the issuer's own is not one that has a discovery document");
        }
        if (!askIssuer.clientId().equals(audience)) {
            check.warn(
                    "askIssuer",
                    "has a clientId that is not the check's audience; Keycloak calls every token inactive unless"
                            + " the client that asks is in its aud");
        }
    }

    private void validateSource(Section check, List<SourceSettings> sources) {
        if (source == null) {
            if (check.text("maxSourceLag") != null) {
                throw check.bad("maxSourceLag", "has no effect without source");
            }
            return;
        }
        SourceSettings named = sources.stream()
                .filter(each -> each.name().equals(source))
                .findFirst()
                .orElseThrow(() -> check.mustBe("source", "the name of one of sources"));
        if (!named.isPolled()) {
            throw check.bad("source", "names a back-channel source, whose silence does not show whether it works");
        }
        if (maxSourceLag.compareTo(named.pollEvery().plusSeconds(2)) < 0) {
            check.warn(
                    "maxSourceLag",
                    "is less than 2 s above the source's pollEvery, so the check will often answer 503");
        }
    }
}
