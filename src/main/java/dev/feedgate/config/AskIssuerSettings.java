package dev.feedgate.config;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * A check's {@code askIssuer}: how to ask the issuer whether a token is active (RFC 7662).
 *
 * @param url null for the {@code introspection_endpoint} in the issuer's discovery document
 * @param cacheFor for how long the issuer's word is believed
 */
public record AskIssuerSettings(
        String clientId, String clientSecret, @Nullable String url, Duration cacheFor) {

    static AskIssuerSettings read(Section ask) {
        String clientId = ask.required("clientId");
        String secret = SourceSettings.secret(ask, "clientSecret");
        if (secret == null) {
            throw ask.bad("clientSecret", "or clientSecretFile is required");
        }
        String url = ask.text("url");
        if (url != null && !IssuerSettings.isHttpUrl(url)) {
            throw ask.bad("url", "must be an http or https URL with no user or fragment");
        }
        return new AskIssuerSettings(clientId, secret, url, ask.duration("cacheFor", "1m", "1s", "1d"));
    }

    /** Leaves out the secret. */
    @Override
    public String toString() {
        return "introspection as " + clientId;
    }
}
