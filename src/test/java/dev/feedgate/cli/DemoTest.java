package dev.feedgate.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.feedgate.config.MessageTypeFiles;
import dev.feedgate.support.Client;
import dev.feedgate.support.Program;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DemoTest {
    @Test
    void itsLinesWorkWhenPastedAndStoppingLeavesNothing(@TempDir Path folder) throws Exception {
        assumeTrue(shell("command -v curl").contains("curl"), "curl is not installed");
        Path temporary = Files.createDirectory(folder.resolve("tmp"));
        Map<String, String> environment = Map.of(
                "JAVA_TOOL_OPTIONS", "-Djava.io.tmpdir=" + temporary, "FEEDGATE_DATABASE_URL", "not for the demo");
        try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
                Program demo =
                        Program.start(folder, environment, "demo", "--port", String.valueOf(taken.getLocalPort()))) {
            Matcher guide = demo.awaitOutput(
                    Pattern.compile("(?s)127.0.0.1:(\\d+)/identity/ui/.*  (\\w+)  reads every feed.*Ctrl-C"));
            List<String> curls = demo.out()
                    .lines()
                    .filter(line -> line.startsWith("  curl -H"))
                    .toList();

            assertThat(new JsonObject(shell(curls.get(0))).getJsonObject("feed").getJsonArray("entry"))
                    .hasSize(3);
            assertThat(shell(curls.get(1))).contains("<atom:entry");
            assertThat(Run.idsIn(shell(curls.get(2)) + shell(curls.get(2))))
                    .hasSize(2)
                    .doesNotHaveDuplicates();
            String revoking = demo.out().replaceFirst("(?s).*\\(401\\):\n(.*?)\n\n.*", "$1");
            String introspecting = lineWith(demo, "/identity/introspect/");
            String jwt = lineWith(demo, "JWT=");
            assertThat(shell(String.join(
                            "\n", jwt, introspecting, revoking, introspecting, lineWith(demo, "/identity/explain/"))))
                    .containsSubsequence(
                            "\"active\":true",
                            "HTTP/1.1 200",
                            "X-User-Id: demo-shopper",
                            "HTTP/1.1 401",
                            "revoked",
                            "{\"active\":false}",
                            "verdict:    401",
                            "because:    laptop stolen");
            assertThat(shell(lineWith(demo, "/identity/logout/"))).startsWith("HTTP/1.1 200");

            Client client = new Client(Integer.parseInt(guide.group(1)), 0);
            Supplier<List<JsonObject>> products =
                    () -> client.get(Client.FEED + "?limit=1000", "X-Auth-Token", guide.group(2)).entries().stream()
                            .map(entry -> entry.getJsonObject("content")
                                    .getJsonObject("event")
                                    .getJsonObject("product"))
                            .toList();
            assertThat(products.get().stream()
                            .map(product -> product.getString("@type") + product.getString("version"))
                            .distinct())
                    .hasSameSizeAs(MessageTypeFiles.load(List.of()));
            Run.eventually(() ->
                    assertThat(products.get()).hasSizeGreaterThan(DemoEvents.TYPES * DemoEvents.TENANTS.size() + 2));

            ProcessHandle database = database(temporary);
            demo.signal("TERM");
            assertThat(demo.awaitExit()).isZero();
            // A process that has ended but was not yet reaped has no command.
            Run.eventually(() -> assertThat(database.info().command()).isEmpty());
            assertThat(temporary).isDirectoryNotContaining("glob:**/{feedgate*,*.sh,embedded-pg}");
        }
    }

    private static String lineWith(Program demo, String text) {
        return demo.out()
                .lines()
                .filter(line -> line.contains(text))
                .findFirst()
                .orElseThrow();
    }

    private static ProcessHandle database(Path temporary) throws IOException {
        try (Stream<Path> pidFiles = Files.find(temporary, 3, (path, attributes) -> path.endsWith("postmaster.pid"))) {
            return ProcessHandle.of(Long.parseLong(
                            Files.readAllLines(pidFiles.findAny().orElseThrow()).get(0)))
                    .orElseThrow();
        }
    }

    private static String shell(String line) throws IOException {
        ProcessBuilder shell = new ProcessBuilder("sh", "-c", line).redirectError(ProcessBuilder.Redirect.DISCARD);
        shell.environment().put("no_proxy", "127.0.0.1");
        return new String(shell.start().getInputStream().readAllBytes(), UTF_8);
    }
}
