package dev.feedgate.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CheckSettingsTest {
    private static final String YAML = """
            auth:
              issuers: [{url: "https://sso.example.com"}]
              keystone: {url: "https://identity.example.com", username: u, password: p}
            sources:
              - {name: shop, keycloak: {url: "https://sso.example.com", realm: shop, clientId: c, clientSecret: s}}
              - {name: sso, backchannel: {issuer: "https://sso.example.com", clients: [web]}}
            checks:
              - {name: orders, %s}
            """;
    private static final String OIDC = "issuer: \"https://sso.example.com\", audience: api, ";

    @Test
    void askIssuerHasDefaultsHidesItsSecretAndWarnsOfAnotherClient() {
        Settings settings = parse(OIDC + "source: shop, askIssuer: {clientId: other, clientSecret: hunter2}");
        CheckSettings check = settings.checks().get(0);

        assertThat(check.askIssuer().cacheFor()).isEqualTo(Duration.ofMinutes(1));
        assertThat(check.maxSourceLag()).isEqualTo(Duration.ofMinutes(1));
        assertThat(check.toString()).doesNotContain("hunter2");
        assertThat(settings.warnings()).singleElement().asString().contains("checks.0.askIssuer", "audience");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            askIssuer: {}                                                  | askIssuer.clientId is required
            askIssuer: {clientId: api}                                     | askIssuer.clientSecret
            askIssuer: {clientId: api, clientSecret: s, cacheFor: 500ms}   | askIssuer.cacheFor
            askIssuer: {clientId: api, clientSecret: s, url: introspect}   | askIssuer.url
            source: other                                                  | source must be
            source: sso                                                    | back-channel
            maxSourceLag: 1m                                               | without source
            """)
    void aWrongValueStopsTheStart(String setting, String message) {
        assertThatThrownBy(() -> parse(OIDC + setting))
                .isInstanceOf(StartupException.class)
                .hasMessageContaining(message);
    }

    @ParameterizedTest
    @ValueSource(strings = {"boundTokens: true", "askIssuer: {clientId: api, clientSecret: s}"})
    void whatIsOnlyForIssuersIsRefusedForKeystone(String setting) {
        assertThatThrownBy(() -> parse("issuer: keystone, " + setting)).hasMessageContaining("is not for Keystone");
    }

    private static Settings parse(String check) {
        return Settings.parse(YAML.formatted(check), Map.of());
    }
}
