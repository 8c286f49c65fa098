package dev.feedgate.observe;

import static dev.feedgate.support.Client.FEED;
import static org.assertj.core.api.Assertions.assertThat;

import dev.feedgate.support.Answer;
import dev.feedgate.support.PodBuilder;
import dev.feedgate.support.ProcessPod;
import dev.feedgate.support.TestDatabase;
import dev.feedgate.support.TestEvent;
import dev.feedgate.support.TestPod;
import io.vertx.core.json.JsonObject;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a real process writes, read once it has stopped. */
class LoggingTest {
    private static final String TIME = "\\d{4}-\\d\\d-\\d\\dT\\d\\d:\\d\\d:\\d\\d\\.\\d{3}Z";

    @TempDir
    Path folder;

    @Test
    void theAccessLogHasALineForEachRequestAndNoSecretEvenAtDebug() throws Exception {
        TestDatabase database = TestDatabase.create();
        ProcessPod pod = TestPod.on(database)
                .with("log", Map.of("format", "json", "level", "debug", "access", true))
                .with("http.trustedProxies", List.of("127.0.0.1"))
                .spawn(folder);
        List<Answer> answers;
        try (pod) {
            answers = List.of(
                    pod.get(
                            FEED + "/t1",
                            "X-Auth-Token",
                            PodBuilder.tokenOf("t1"),
                            "X-Request-Id",
                            "from-balancer",
                            "X-Forwarded-For",
                            "192.0.2.7"),
                    pod.post(TestEvent.token("revoked-secret")).expect(201),
                    pod.post(TestEvent.token("revoked-secret").with("type", "secret"))
                            .expect(400),
                    pod.get(FEED + "?search=(cat=rid:revoked-secret)").expect(200),
                    pod.get(FEED, "X-Auth-Token", "unknown-secret").expect(401),
                    pod.send("GET", FEED, null, "Authorization", "Bearer " + PodBuilder.SERVICE)
                            .expect(200),
                    pod.get(
                            FEED + "/a%0Aforged",
                            "X-Request-Id",
                            "x\",\"level\":\"forged",
                            "X-Forwarded-For",
                            "\" forged"));
        }

        assertThat(pod.program().err()).doesNotContain("secret");
        assertThat(pod.program().out())
                .doesNotContain("secret", database.server().password());
        List<JsonObject> lines =
                pod.program().out().lines().map(JsonObject::new).toList();
        assertThat(lines).allSatisfy(line -> {
            assertThat(line.getString("time")).matches(TIME);
            assertThat(line.getString("level")).isIn("DEBUG", "INFO", "WARN");
        });
        Map<String, JsonObject> requests = lines.stream()
                .filter(line -> line.getString("logger").equals("access"))
                .collect(Collectors.toMap(line -> line.getString("requestId"), line -> line));
        assertThat(requests).hasSameSizeAs(answers);
        assertThat(answers)
                .allSatisfy(answer -> assertThat(
                                requests.get(answer.header("X-Request-Id")).getInteger("status"))
                        .isEqualTo(answer.status()));
        assertThat(requests.get("from-balancer").getMap())
                .containsAllEntriesOf(Map.of("client", "192.0.2.7", "method", "GET", "path", FEED + "/t1"))
                .containsKey("millis")
                .hasEntrySatisfying(
                        "principal",
                        principal -> assertThat(principal.toString()).endsWith("t1"));
        JsonObject forged = requests.get(answers.get(answers.size() - 1).header("X-Request-Id"));
        assertThat(forged.getString("requestId")).matches("[0-9a-f]{16}");
        assertThat(forged.getMap()).containsAllEntriesOf(Map.of("client", "127.0.0.1", "path", FEED + "/a%0Aforged"));
    }

    @Test
    void byDefaultTheLogIsTextAndLeavesRequestsOut() throws Exception {
        ProcessPod pod = TestPod.onNewDatabase().spawn(folder);
        String requestId;
        try (pod) {
            requestId = pod.get(FEED).expect(200).header("X-Request-Id");
        }

        assertThat(pod.program().out()).contains("Listening on", "Stopping").doesNotContain(requestId);
        assertThat(pod.program().out().lines()).allMatch(line -> line.matches(TIME + " (INFO|WARN)  \\w+: .+"));
    }
}
