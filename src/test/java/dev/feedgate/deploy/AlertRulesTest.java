package dev.feedgate.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AlertRulesTest {
    private static final Path MONITORING = Path.of("k8s/components/monitoring");

    @TempDir
    Path folder;

    @Test
    void theRulesAreValidAndFireWhenTheyShould() throws IOException {
        JsonNode rules = new YAMLMapper()
                .readTree(MONITORING.resolve("alerts.yaml").toFile())
                .get("spec");
        Files.writeString(folder.resolve("rules.json"), rules.toString());
        try (InputStream tests = getClass().getResourceAsStream("alert-tests.yaml")) {
            Files.copy(tests, folder.resolve("tests.yaml"));
        }

        assertThat(Tools.run(folder, "promtool", "check", "rules", "rules.json"))
                .contains(rules.findValues("alert").size() + " rules found");
        assertThat(Tools.run(folder, "promtool", "test", "rules", "tests.yaml")).contains("SUCCESS");
    }

    @Test
    void theDashboardsQueriesAreValid() throws IOException {
        List<JsonObject> rules = new ObjectMapper()
                .readTree(MONITORING.resolve("dashboard.json").toFile()).findValuesAsText("expr").stream()
                        .map(query -> JsonObject.of("record", "panel", "expr", query.replace("$__rate_interval", "1m")))
                        .toList();
        Files.writeString(
                folder.resolve("rules.json"),
                JsonObject.of("groups", List.of(JsonObject.of("name", "dashboard", "rules", rules)))
                        .encode());

        assertThat(rules).isNotEmpty();
        assertThat(Tools.run(folder, "promtool", "check", "rules", "--lint=none", "rules.json"))
                .contains(rules.size() + " rules found");
    }
}
