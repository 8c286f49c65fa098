package dev.feedgate.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.feedgate.config.Settings;
import dev.feedgate.support.Client;
import dev.feedgate.support.FakeServer;
import dev.feedgate.support.PodBuilder;
import dev.feedgate.support.TestDatabase;
import dev.feedgate.support.TestPod;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CommandsTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"demo", "serve", "check", "token", "tail", "publish", "revoke"})
    void everyCommandHasHelpWithExamplesAndAVersion(String command) {
        assertThat(Run.of().lines()).anyMatch(line -> line.startsWith("  " + command + " "));
        assertThat(Run.of(command, "--help").expect(Exit.OK).out())
                .containsSubsequence("Examples:", "  feedgate " + command)
                .isEqualTo(Run.of("help", command).expect(Exit.OK).out());
        assertThat(Run.of(command, "--version").lines())
                .singleElement()
                .asString()
                .startsWith("feedgate ");
    }

    @Test
    void theHelpAndTheManualListEveryExitCode() throws IOException {
        String help = Run.of("--help").expect(Exit.OK).out();
        String manual = Files.readString(Path.of("docs/cli.md"));
        for (Exit exit : Exit.values()) {
            assertThat(help).containsPattern(" " + exit.code + " +" + exit.meaning);
            assertThat(manual).containsIgnoringCase("| " + exit.code + " | " + exit.meaning);
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            tial                                            | tial
            tail                                            | FEED_URL
            tail feeds.invalid/identity/events              | must look like https://
            tail http://127.0.0.1:1/f?token=hunter2         | no user, query or fragment
            tail http://me:hunter2@127.0.0.1:1/f            | no user, query or fragment
            tail http://127.0.0.1:1/f --token hunter2       | FEEDGATE_TOKEN
            publish http://127.0.0.1:1/f --token=hunter2 -  | FEEDGATE_TOKEN
            tail http://127.0.0.1:1/f --from-start --since 1h | not both
            tail http://127.0.0.1:1/f --since 2026-01-31T10:00 | no time zone
            tail http://127.0.0.1:1/f --retry-for soon      | such as 30s
            publish http://127.0.0.1:1/f                    | FILE
            tail 127.0.0.1:1/identity/events                | must look like https://
            tail http://127.0.0.1:1/f --since 1w            | 2h or 7d
            tail http://127.0.0.1:1/f --search (cat=\uFFFD)   | LC_ALL
            publish events.xml http://127.0.0.1:1/f         | comes first
            help tial                                       | tial
            revoke http://127.0.0.1:1/f                     | specify one of these
            revoke http://127.0.0.1:1/f --user a --tenant b | mutually exclusive
            revoke http://127.0.0.1:1/f --token-id hunter2 --before 1h | does not go with
            token acme                                      | --role
            demo --port 70000                               | --port
            """)
    void aUsageErrorIsOneLineWithoutSecrets(String arguments, String message) {
        assertThat(Run.of((Object[]) arguments.split(" ", -1)).failure(Exit.USAGE))
                .contains(message)
                .doesNotContain("hunter2");
    }

    @Test
    void commasSeparateRolesAndTenants() {
        assertThat(Run.of("token", "acme", "--role", "observer,admin", "--tenant", "1, 2", "--tenant", "3")
                        .lines()
                        .get(1))
                .endsWith("roles: [\"observer\",\"admin\"], tenants: [\"1\",\"2\",\"3\"]}");
    }

    @Test
    void withoutSettingsTheOptionThatGivesThemIsNamed() {
        assertThat(Run.of("serve").failure(Exit.FAILED)).contains("--config");
    }

    @Test
    void checkWarnsOfASlipAndPasses() throws IOException {
        Path file = Files.writeString(
                folder.resolve("feedgate.yaml"),
                "auth: {tokens: [{name: a, token: '${TOKEN}', roles: [cloudfeeds:service-admin]}]}");
        assertThat(Run.of("check", "--config", file).failure(Exit.OK))
                .startsWith("feedgate: warning: auth.tokens.0.token looks like a placeholder");
    }

    @Test
    void aNewTokenWorksWithItsLinePastedIntoTheConfiguration() {
        List<String> lines = Run.of(
                        "token", "a: \"b\" #c", "--role", "observer", "--tenant", "007", "--tenant", "hybrid:1")
                .lines();
        String yaml = "http: {port: 0}\nadmin: {port: 0}\ndatabase: {url: '%s'}\nauth:\n  tokens:\n    %s\n"
                .formatted(TestDatabase.create().url(), lines.get(1));
        assertThat(yaml).doesNotContain(lines.get(0));

        try (Gateway gateway = Gateway.start(Settings.parse(yaml, Map.of()))) {
            Client client = new Client(gateway.port(), gateway.adminPort());
            client.awaitReady();
            assertThat(Stream.of("007", "hybrid:1", "7"))
                    .map(tenant -> client.get(Client.FEED + "/" + tenant, "X-Auth-Token", lines.get(0))
                            .status())
                    .containsExactly(200, 200, 401);
        }
    }

    @Test
    void aTokenThatCouldReadNothingGetsAWarning() {
        assertThat(Run.of("token", "a", "--role", "observer").expect(Exit.OK).err())
                .contains("without a tenant");
        assertThat(Run.of("token", "a", "--role", "obsrever").expect(Exit.OK).err())
                .contains("allow nothing");
    }

    @Test
    void checkTriesTheDatabaseAndLeavesItAsItWas() throws IOException {
        TestDatabase database = TestDatabase.create();

        assertThat(check(TestPod.on(database)).expect(Exit.OK).out())
                .containsSubsequence("configuration: ok", "database: ok");
        assertThat(database.value("SELECT count(*) FROM pg_tables WHERE schemaname = 'public'"))
                .isEqualTo("0");
    }

    @Test
    void checkWarnsOfATokenWithAMistypedRole() throws IOException {
        PodBuilder settings = TestPod.embeddedIn(folder)
                .withToken(Map.of("name", "typo", "token", "x", "roles", List.of("obsrever")));
        assertThat(check(settings).expect(Exit.OK).err()).hasLineCount(1).contains("'typo'", "allow nothing");
    }

    @Test
    void httpsToAPlainPortSaysSo() {
        try (TestPod pod = TestPod.onNewDatabase().start()) {
            assertThat(Run.of("tail", pod.url(Client.FEED).replace("http:", "https:"))
                            .failure(Exit.FAILED))
                    .endsWith("try http://");
        }
    }

    @Test
    void checkNamesEachThingThatIsWrong() throws IOException {
        assertThat(check(TestPod.onNewDatabase().with("http.prot", 1)).failure(Exit.FAILED))
                .contains("http.prot");
        assertThat(check(TestPod.embeddedIn(
                                Files.createFile(folder.resolve("file")).resolve("data")))
                        .failure(Exit.FAILED))
                .contains("embeddedDir");

        try (FakeServer keystone = new FakeServer(
                (request, http) -> http.response().setStatusCode(401).end())) {
            Run check = check(TestPod.on(new TestDatabase(TestDatabase.create().server(), "absent"))
                    .with(
                            "auth.keystone",
                            Map.of("url", keystone.url(), "username", "feedgate", "password", "hunter2")));

            assertThat(check.expect(Exit.FAILED).err())
                    .hasLineCount(2)
                    .containsSubsequence("database: ", "absent", "keystone: ")
                    .doesNotContain("hunter2");
        }
    }

    private Run check(PodBuilder settings) throws IOException {
        return Run.of("check", "--config", Files.writeString(folder.resolve("feedgate.yaml"), settings.yaml()));
    }
}
