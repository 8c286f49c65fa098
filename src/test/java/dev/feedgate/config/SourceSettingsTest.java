package dev.feedgate.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SourceSettingsTest {
    private static final String AUTH = "auth: {keystone: {url: 'http://localhost', username: a, password: b}}\n";
    private static final String REALM = "url: 'https://sso/', realm: r, clientId: c";

    @Test
    void aSecretComesFromTheFileTheEnvironmentOrAFileOfItsOwn(@TempDir Path folder) throws IOException {
        Path file = Files.writeString(folder.resolve("secret"), "\uFEFFhunter2\r\n");
        SourceSettings expected = new SourceSettings(
                "a",
                new SourceSettings.Keycloak("https://sso", "r", "c", "hunter2", null),
                List.of(),
                Duration.ofSeconds(1));
        String yaml = AUTH + "sources: [{name: a, keycloak: {" + REALM + "%s}}]";

        assertThat(List.of(
                        Settings.parse(yaml.formatted(", clientSecret: hunter2"), Map.of()),
                        Settings.parse(yaml.formatted(", clientSecretFile: " + file), Map.of()),
                        Settings.parse(
                                yaml.formatted(""), Map.of("FEEDGATE_SOURCES_0_KEYCLOAK_CLIENT_SECRET", "hunter2"))))
                .allSatisfy(settings -> assertThat(settings.sources()).containsExactly(expected));
        assertThat(expected.toString()).doesNotContain("hunter2");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            amqp://u:p@mq:5673/           | false | mq    | 5673 | /    | u     | p
            amqps://u:p+%2F@x@mq_1/%2Fos  | true  | mq_1  | 5671 | /os  | u     | p+/@x
            amqp://[::1]                  | false | [::1] | 5672 | /    | guest | guest
            """)
    void brokerUrls(String url, boolean tls, String host, int port, String virtualHost, String user, String password) {
        Settings settings =
                Settings.parse(AUTH + "sources: [{name: a, keystone: {notifications: '" + url + "'}}]", Map.of());
        assertThat(settings.sources().get(0).server())
                .isEqualTo(new SourceSettings.Keystone(new BrokerSettings(
                        tls, host, port, virtualHost, user, password, null, "keystone", "notifications")));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            {name: a}                                                              | keystone or backchannel is required
            {name: a, keystone: {}, keycloak: {REALM, clientSecret: hunter2}}      | only one of them
            {name: a, backchannel: {clients: [web]}}                               | backchannel.issuer is required
            {name: a, backchannel: {issuer: 'https://sso', clients: []}}           | at least one client
            {name: a, backchannel: {issuer: 'https://sso', clients: [web]}}        | one of auth.issuers
            {name: a, pollEvery: 1s, backchannel: {issuer: i, clients: [web]}}     | is not polled
            {name: a b, keystone: {}}                                              | sources.0.name must be
            {name: a, keystone: {}}, {name: a, keystone: {}}                       | two with the name 'a'
            {name: a, keycloak: {REALM}}                                           | or clientSecretFile is required
            {name: a, keycloak: {REALM, clientSecret: hunter2, clientSecretFile: pom.xml}} | exclude each other
            {name: a, keycloak: {url: 'https://sso/realms/r'}}                     | without /realms/
            {name: a, keystone: {notifications: 'rabbit://u:hunter2@mq/'}}         | must be amqp://
            {name: a, keystone: {notifications: 'amqp://u:hunter2%zz@mq/'}}        | must be amqp://
            {name: a, keystone: {notifications: 'amqps://u:hunter2@mq/?verify=no'}} | must be amqp://
            """)
    void aBadSourceStopsTheStartWithoutShowingItsSecret(String sources, String message) {
        assertThatThrownBy(() -> Settings.parse(AUTH + "sources: [" + sources.replace("REALM", REALM) + "]", Map.of()))
                .isInstanceOf(StartupException.class)
                .hasMessageContaining(message)
                .hasMessageNotContaining("hunter2");
    }

    @Test
    void theExampleChecksTheIssuerThatItReads() {
        Settings example = Settings.load(
                Path.of("conf/keycloak/feedgate.yaml"), Map.of("FEEDGATE_SOURCES_0_KEYCLOAK_CLIENT_SECRET", "s"));
        SourceSettings.Keycloak realm =
                (SourceSettings.Keycloak) example.sources().get(0).server();
        assertThat(example.auth().issuers().get(0).url()).endsWith("/realms/" + realm.realm());
        assertThat(example.warnings()).isEmpty();
    }

    @Test
    void aKeystoneSourceNeedsTheV3Api() {
        assertThatThrownBy(() -> Settings.parse(
                        AUTH + "sources: [{name: a, keystone: {}}]", Map.of("FEEDGATE_AUTH_KEYSTONE_API", "v2")))
                .hasMessageContaining("needs auth.keystone, with api v3");
    }
}
