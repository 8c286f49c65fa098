package dev.feedgate.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SlipsTest {
    private static final String TOKEN = "auth: {tokens: [{name: a, token: secret}]}\n";

    @ParameterizedTest
    @ValueSource(
            strings = {
                "FEEDGATE_FEED_RETENSION",
                "FEEDGATE_HTTP_PUBLICURL",
                "FEEDGATE_PORT",
                "FEEDGATE_AUTH_TOKENS_2_TOKEN",
                "feedgate_http_port"
            })
    void aVariableThatNamesNoSettingIsNamed(String name) {
        assertThat(Settings.parse(TOKEN, Map.of(name, "hunter2")).warnings())
                .containsExactly("the variable " + name + " names no setting, and has no effect");
    }

    @Test
    void theVariablesOfSettingsOfCommandsAndOfKubernetesPass() {
        Map<String, String> environment = Map.of(
                "FEEDGATE_LOG_ACCESS",
                "true",
                "FEEDGATE_AUTH_KEYSTONE_URL",
                "",
                "FEEDGATE_READER_TOKEN",
                "for k6",
                "FEEDGATE_TOKEN",
                "secret",
                "FEEDGATE_PORT",
                "tcp://192.0.2.1:80",
                "FEEDGATE_SERVICE_HOST",
                "192.0.2.1",
                "FEEDGATE_SERVICE_PORT_HTTP",
                "80",
                "FEEDGATE_DB_RW_PORT",
                "tcp://192.0.2.2:5432",
                "FEEDGATE_DB_RW_PORT_5432_TCP_ADDR",
                "192.0.2.2",
                "PATH",
                "/usr/bin");
        assertThat(Settings.parse(TOKEN, environment).warnings()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"${HUNTER}", "${HUNTER:-x}", "$(HUNTER)", "$HUNTER", "{{ .HUNTER }}", "<HUNTER>", "%HUNTER%"})
    void aPlaceholderAsASecretIsReportedAndNotRepeated(String secret) {
        assertThat(Settings.parse(TOKEN, Map.of("FEEDGATE_AUTH_TOKENS_0_TOKEN", secret))
                        .warnings())
                .singleElement()
                .asString()
                .startsWith("auth.tokens.0.token (FEEDGATE_AUTH_TOKENS_0_TOKEN) looks like a placeholder")
                .doesNotContain("HUNTER");
    }

    @Test
    void everyKindOfSecretIsLookedAt() {
        String yaml = """
                database: {url: "postgresql://app:${HUNTER}@db/feed"}
                auth: {keystone: {url: "https://identity.example.com", username: a, password: "HUNTER\\u00A0"}}
                """;
        assertThat(Settings.parse(yaml, Map.of()).warnings())
                .satisfiesExactlyInAnyOrder(
                        url -> assertThat(url).startsWith("database.url looks like a placeholder"),
                        password -> assertThat(password).startsWith("auth.keystone.password holds an invisible"))
                .noneMatch(warning -> warning.contains("HUNTER") || warning.contains("U+"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            “123456”         | typographic quotes
            ‘123456’         | typographic quotes
            „123456“         | typographic quotes
            "123456\\u200B"  | U+200B ZERO WIDTH SPACE
            "\\u00A0123456"  | U+00A0 NO-BREAK SPACE
            "123\\uFEFF456"  | U+FEFF
            "123\\u00AD456"  | U+00AD SOFT HYPHEN
            """)
    void aCharacterFromAWordProcessorIsReported(String value, String expected) {
        String yaml = "auth: {tokens: [{name: %s, token: secret, tenants: [%s]}]}".formatted(value, value);
        assertThat(Settings.parse(yaml, Map.of()).warnings())
                .satisfiesExactly(
                        name -> assertThat(name).contains("auth.tokens.0.name", expected),
                        tenants -> assertThat(tenants).contains("auth.tokens.0.tenants", expected));
    }

    @Test
    void aFileOfMessageTypesIsLookedAtToo(@TempDir Path folder) throws IOException {
        Path file = Files.writeString(
                folder.resolve("types.yaml"),
                Files.readString(Path.of("docs/examples/group-type.yaml"))
                        .replace("groupName: {required: true}", "groupName: {default: “staff”}"));
        assertThat(Settings.parse(TOKEN, Map.of("FEEDGATE_FEED_MESSAGE_TYPES", file.toString()))
                        .warnings())
                .singleElement()
                .asString()
                .contains(file.toString(), "groupName.default holds typographic quotes");
    }

    @Test
    void ordinaryTextPasses() {
        String yaml = "auth: {tokens: [{name: Zoë's 東京 team, token: 'pa$$word{1}%'}]}";
        assertThat(Settings.parse(yaml, Map.of()).warnings()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            - url:_sso\\n  jwksUrl: http://a   | 00A0 | line 3 holds an invisible character (U+00A0
            - url: http://a\\n_ audience: b    | 3000 | U+3000 IDEOGRAPHIC SPACE
            - url: http://a # note_           | 0007 | line 3 holds an invisible character (U+0007
            - _url: http://a                  | 200B | a key under auth.issuers.0 holds an invisible character (U+200B
            -_url: http://a                   | 202F | a key under auth.issuers holds an invisible character (U+202F
            _ url: http://a\\n  audience: b    | 2013 | line 3 holds a typographic character (U+2013 EN DASH
            """)
    void aCharacterThatSpoilsTheYamlIsNamed(String issuers, String code, String expected) {
        String spoilt = issuers.replace("_", Character.toString(Integer.parseInt(code, 16)));
        String yaml = "auth:\n  issuers:\n    " + spoilt.replace("\\n", "\n    ");

        assertThatThrownBy(() -> Settings.parse(yaml, Map.of())).hasMessageContaining(expected);
    }

    @Test
    void aKeyFileIsRefusedWithItsCause(@TempDir Path folder) throws IOException {
        Map<String, String> causes = Map.of(
                "{\"keys\": [\n{},\n]}",
                "is not JSON (near line 3",
                "{\"keys\":\n\u00A0[]}",
                "line 2 holds an invisible character (U+00A0",
                "{\"kty\": \"RSA\"}",
                "has no list named keys",
                "",
                "it is empty",
                " ".repeat(2 << 20),
                "is larger than 1 MiB");
        for (Map.Entry<String, String> cause : causes.entrySet()) {
            Path file = Files.writeString(folder.resolve("keys.json"), cause.getKey());

            assertThatThrownBy(() -> Settings.parse("auth: {issuers: [{url: a, jwksFile: '" + file + "'}]}", Map.of()))
                    .hasMessageContaining(cause.getValue());
        }
    }

    @Test
    void aRefusalSaysWhatCannotBeSeen() {
        for (String yaml : List.of(
                "feed: {retention: 3\u00A0d}", "feed:\n\u00A0\u00A0retention: 3d", "feed:\n  retention:\u00A03d")) {
            assertThatThrownBy(() -> Settings.parse(TOKEN + yaml, Map.of())).hasMessageContaining("NO-BREAK SPACE");
        }
    }
}
