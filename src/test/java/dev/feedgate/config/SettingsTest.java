package dev.feedgate.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.feedgate.feed.Limit;
import dev.feedgate.feed.Text;
import dev.feedgate.feed.Work;
import dev.feedgate.support.PodBuilder;
import dev.feedgate.support.TestPod;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SettingsTest {
    private static final String TOKEN = "auth: {tokens: [{name: a, token: secret}]}\n";

    @Test
    void theShippedFileStatesTheDefaults() {
        Map<String, String> environment = Map.of("FEEDGATE_AUTH_TOKENS", "[{name: a, token: secret}]");
        assertThat(Settings.load(Path.of("conf/feedgate.yaml"), environment))
                .usingRecursiveComparison()
                .withEqualsForType(Path::equals, Path.class)
                .isEqualTo(Settings.parse("", environment));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "http",
                "http.tls",
                "admin",
                "database",
                "feed",
                "waiting",
                "auth",
                "auth.roles",
                "auth.keystone",
                "limits",
                "log"
            })
    void theShippedFileNamesEverySetting(String section) throws IOException {
        String known = switch (section) {
            case "http.tls" -> "certificate: pom.xml, key: pom.xml, ";
            case "auth.keystone" -> "url: 'http://localhost', username: a, password: b, ";
            default -> "";
        };
        String yaml = "{" + section.replace(".", ": {") + ": {" + known + "unheardOf: 1}}"
                + (section.contains(".") ? "}" : "");
        String file = Files.readString(Path.of("conf/feedgate.yaml"));
        assertThatThrownBy(() -> Settings.parse(yaml, Map.of()))
                .satisfies(failure -> assertThat(failure.getMessage()
                                .split("allowed there: ", -1)[1]
                                .split(", ", -1))
                        .allSatisfy(key -> assertThat(file).contains(" " + key + ":")));
    }

    @Test
    void theEnvironmentOverridesAnyValue() {
        Settings settings = Settings.parse(
                TOKEN + "http: {port: 1}",
                Map.of(
                        "FEEDGATE_HTTP_PORT", "2",
                        "FEEDGATE_HTTP_PUBLIC_URL", "https://feeds.example.com/v1/",
                        "FEEDGATE_LIMITS_TENANT_READ_PER_SECOND", "0.5",
                        "FEEDGATE_AUTH_ROLES_PUBLISHER", "one, two",
                        "FEEDGATE_AUTH_TOKENS_0_TOKEN", "other\n",
                        "FEEDGATE_AUTH_TOKENS_1_NAME", "b",
                        "FEEDGATE_AUTH_TOKENS_1_SHA256", "AB".repeat(32)));
        assertThat(settings.http().port()).isEqualTo(2);
        assertThat(settings.http().publicUrl()).isEqualTo("https://feeds.example.com/v1");
        assertThat(settings.limits().of(Work.TENANT_READ)).isEqualTo(new Limit(0.5, 100));
        assertThat(settings.auth().roles().publisher()).containsExactly("one", "two");
        assertThat(settings.auth().tokens())
                .extracting(AuthSettings.StaticToken::sha256)
                .containsExactly(Text.sha256("other"), "ab".repeat(32));
    }

    @Test
    void whatKubernetesInjectsDoesNoHarm() {
        Settings settings = Settings.parse(
                TOKEN,
                Map.of(
                        "FEEDGATE_PORT", "tcp://192.0.2.1:80",
                        "FEEDGATE_SERVICE_HOST", "192.0.2.1",
                        "FEEDGATE_ADMIN_PORT", "tcp://192.0.2.2:9191",
                        "FEEDGATE_ADMIN_PORT_9191_TCP_PORT", "9191",
                        "FEEDGATE_AUTH_KEYSTONE_SERVICE_HOST", "192.0.2.3",
                        "FEEDGATE_HTTP_TLS_SERVICE_PORT", "443"));
        assertThat(settings.admin().port()).isEqualTo(9090);
        assertThat(settings.auth().keystone()).isNull();
        assertThat(settings.http().tls()).isNull();
    }

    @Test
    void valuesAreTakenAsTheyWereTyped() {
        Settings settings =
                Settings.parse("auth: {tokens: [{name: no, token: 1e3, tenants: [012345, 1.10]}]}", Map.of());
        assertThat(settings.auth().tokens().get(0))
                .isEqualTo(new AuthSettings.StaticToken(
                        "no", Text.sha256("1e3"), List.of(), List.of("012345", "1.10"), Map.of()));
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
    void aFileSavedOnWindowsIsRead(String encoding, @TempDir Path folder) throws IOException {
        Path file = Files.writeString(
                folder.resolve("feedgate.yaml"),
                ("\uFEFF" + TOKEN + "feed:\n  retention: 90m\n").replace("\n", "\r\n"),
                Charset.forName(encoding));
        assertThat(Settings.load(file, Map.of()).feed().retention()).isEqualTo(Duration.ofMinutes(90));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            http: {prot: 1}                                    | unknown key 'http.prot'
            http: {port: 70000}                                | http.port must be a whole number
            http: {port: 9090}                                 | admin.port and http.port
            http: 8080                                         | http must hold keys
            http: {publicUrl: feeds.example.com}               | http.publicUrl
            http: {trustedProxies: [proxy.example.com]}        | http.trustedProxies
            http: {tls: {certificate: pom.xml}}                | http.tls.key is required
            http: {port: 1, port: 2}                           | Duplicate
            feed: {retention: 3}                               | feed.retention must be a time
            feed: {listedTenants: perhaps}                     | feed.listedTenants must be true or false
            limits: {publish: {perSecond: 0}}                  | limits.publish.perSecond
            log: {format: xml}                                 | log.format must be one of
            database: {url: "mysql://u:hunter2@db/feed"}       | database.url must look like
            database: {url: "postgres://u:hunter2@db?ssl=yes"} | database.url has an unknown parameter
            database: {url: "postgres://u:hunter2@db           | not valid YAML
            """)
    void aBadValueIsNamedInOneLineWithoutSecrets(String yaml, String expected) {
        assertThatThrownBy(() -> Settings.parse(TOKEN + yaml, Map.of()))
                .isInstanceOf(StartupException.class)
                .hasMessageContaining(expected)
                .hasMessageNotContaining("\n")
                .hasMessageNotContaining("hunter2");
    }

    @Test
    void thereHasToBeAWayToAuthenticate() {
        assertThatThrownBy(() -> Settings.parse("", Map.of())).hasMessageContaining("auth.tokens");
    }

    @Test
    void aPortInUseStopsTheStart() throws IOException {
        try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            for (String key : List.of("http.port", "admin.port")) {
                assertThatThrownBy(TestPod.onNewDatabase().with(key, taken.getLocalPort())::start)
                        .isInstanceOf(StartupException.class)
                        .hasMessageContaining(":" + taken.getLocalPort())
                        .hasMessageContaining("in use");
            }
        }
    }

    /** Else a probe could succeed, and traffic be sent, while the public port is still closed. */
    @Test
    void thePublicPortIsOpenedBeforeTheAdminPort() throws IOException {
        try (ServerSocket http = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
                ServerSocket admin = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            PodBuilder both = TestPod.onNewDatabase()
                    .with("http.port", http.getLocalPort())
                    .with("admin.port", admin.getLocalPort());
            assertThatThrownBy(both::start).hasMessageContaining("as the http settings ask");
        }
    }
}
