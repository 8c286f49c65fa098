package dev.feedgate.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class IssuerSettingsTest {
    @Test
    void anIssuerAloneIsEnoughAndKeepsItsUrlToTheLetter() {
        Settings settings = Settings.parse("""
                feed: {retention: 1h}
                auth:
                  issuers:
                    - {url: "https://sso.example.com/", rolesClaim: ["https://example.com/roles"], tenantsClaim: a.b, revokeOn: roles}
                """, Map.of());

        IssuerSettings issuer = settings.auth().issuers().get(0);
        assertThat(issuer.url()).isEqualTo("https://sso.example.com/");
        assertThat(issuer.claims().roles().steps()).containsExactly("https://example.com/roles");
        assertThat(issuer.claims().tenants().steps()).containsExactly("a", "b");
        assertThat(issuer.revokeOn()).containsExactly("ROLES");
        assertThat(issuer.maxTokenAge()).isEqualTo(Duration.ofHours(1));
        assertThat(settings.http().maxHeaderSize()).isEqualTo(32 << 10);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            {url: http://a, maxTokenAge: 4d}         |                                                 | longer than feed.retention
            {url: http://a, revokeOn: [PASSWD]}      |                                                 | revokeOn may list only
            {url: a.example.com}                     |                                                 | http or https URL
            {url: http://a/.well-known/jwks.json}    |                                                 | have in iss
            {url: http://a, jwksFile: pom.xml}       |                                                 | JSON Web Key Set
            {url: http://a}, {url: http://a}         |                                                 | one url twice
            {url: http://a}                          | {name: c, issuer: http://a}                     | audience is required
            {url: http://a}                          | {name: c, issuer: http://a/, audience: b}       | one of auth.issuers
            {url: http://a}                          | {name: c, issuer: keystone}                     | auth.keystone is not set
            {url: http://a}                          | {name: c/d, issuer: http://a, audience: b}      | one word
            """)
    void whatWouldLetTokensThroughOrMatchNoneStopsTheStart(String issuers, String checks, String message) {
        String yaml = "auth: {issuers: [%s]}\nchecks: [%s]".formatted(issuers, checks == null ? "" : checks);
        assertThatThrownBy(() -> Settings.parse(yaml, Map.of()))
                .isInstanceOf(StartupException.class)
                .hasMessageContaining(message);
    }
}
