package dev.feedgate.cli;

import static dev.feedgate.support.Client.FEED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.feedgate.support.Answer;
import dev.feedgate.support.LogCapture;
import dev.feedgate.support.Pem;
import dev.feedgate.support.PodBuilder;
import dev.feedgate.support.ProcessPod;
import dev.feedgate.support.StreamReader;
import dev.feedgate.support.TestDatabase;
import dev.feedgate.support.TestEvent;
import dev.feedgate.support.TestPod;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReloadTest {
    private static final TestDatabase database = TestDatabase.create();
    private static final String OWN_FEED = FEED + "/t1";

    @TempDir
    Path folder;

    @Test
    void whoLosesTheirTokenRoleOrTenantLosesTheirStreamsAndPolls() throws IOException {
        List<String> losers = List.of("token", "role", "tenant");
        mount("tokens", reader("token") + reader("role") + reader("tenant") + reader("kept") + reader("widened"));
        try (TestPod pod = withTokensFile().startFrom(folder.resolve("feedgate.yaml"))) {
            Map<String, StreamReader> streams = new HashMap<>();
            for (String name : List.of("token", "role", "tenant", "kept", "widened")) {
                streams.put(name, pod.stream(OWN_FEED, "X-Auth-Token", name));
                streams.get(name).next();
            }
            List<CompletableFuture<Answer>> polls = losers.stream()
                    .map(name -> pod.getAsync(OWN_FEED + "?wait=60", "X-Auth-Token", name))
                    .toList();
            await().until(() -> pod.metric("feedgate_waiting_readers") == 8);

            mount(
                    "tokens",
                    reader("role").replace("observer", "member")
                            + reader("tenant").replace("t1", "t2")
                            + reader("kept")
                            + reader("widened").replace("t1", "t1, t2")
                            + reader("new"));

            polls.forEach(poll -> poll.join().expect(401));
            assertThat(polls.get(0).join().header("WWW-Authenticate")).contains("invalid_token");
            List<String> ids = pod.publish(TestEvent.user("t1"));
            for (Map.Entry<String, StreamReader> each : streams.entrySet()) {
                try (StreamReader stream = each.getValue()) {
                    if (losers.contains(each.getKey())) {
                        assertThat(stream.next()).isNull();
                    } else {
                        assertThat(stream.ids(1)).isEqualTo(ids);
                    }
                }
            }
            pod.get(OWN_FEED, "X-Auth-Token", "new").expect(200);
        }
    }

    @Test
    void anInvalidFileChangesNothingAndANewLimitCountsAtOnce() throws IOException {
        String limited = reader("acme").replace("}", ", limits: {tenantRead: {perSecond: 0.01, burst: 500}}}");
        mount("tokens", limited);
        try (TestPod pod = withTokensFile().startFrom(folder.resolve("feedgate.yaml"));
                LogCapture log = new LogCapture()) {
            Map<String, String> invalid = Map.of(
                    reader("other").replace("roles", "rolls"),
                    "rolls",
                    reader(PodBuilder.SERVICE).replaceFirst(PodBuilder.SERVICE, "twin"),
                    "listed before",
                    "- {name: \"unfinished",
                    "not valid YAML");
            for (Map.Entry<String, String> file : invalid.entrySet()) {
                mount("tokens", file.getKey());
                pod.gateway().reload();
                await().until(() -> !log.containing(file.getValue()).isEmpty());
                pod.get(OWN_FEED, "X-Auth-Token", "acme").expect(200);
            }
            assertThat(log.containing(PodBuilder.SERVICE)).isEmpty();

            mount("tokens", limited.replace("500", "700"));
            pod.gateway().reload();
            await().until(() -> pod.get(OWN_FEED, "X-Auth-Token", "acme").header("RateLimit-Limit"), "700"::equals);
        }
    }

    /** Only a SIGHUP makes the pod repeat a complaint, which tells it from the regular look at the files. */
    @Test
    void sighupReadsTheFilesAndStopsNothing() throws IOException {
        mount("tokens", reader("old"));
        try (ProcessPod pod = withTokensFile().spawn(folder)) {
            String status = "/proc/" + pod.program().process().pid() + "/status";
            assumeTrue(
                    !Files.exists(Path.of(status))
                            || !Pattern.compile("SigIgn:\\s*\\w*[13579bdf]\n")
                                    .matcher(Files.readString(Path.of(status)))
                                    .find(),
                    "SIGHUP is ignored, as under nohup");
            mount("tokens", "nonsense");
            pod.program().signal("HUP");
            pod.program().awaitOutput(Pattern.compile("Keeping the static tokens"));
            pod.program().signal("HUP");
            pod.program().awaitOutput(Pattern.compile("(?s)Keeping the static tokens.*Keeping the static tokens"));
            pod.get(OWN_FEED, "X-Auth-Token", "old").expect(200);
        }
    }

    @Test
    void aRenewedCertificateIsServedOnceItsKeyIsThereToo() throws Exception {
        Pem old = Pem.selfSigned(Files.createDirectory(folder.resolve("old")));
        Pem renewed = Pem.selfSigned(Files.createDirectory(folder.resolve("renewed")));
        PodBuilder settings = TestPod.on(database)
                .with(
                        "http.tls.certificate",
                        mount("tls.crt", Files.readString(old.certificate())).toString())
                .with(
                        "http.tls.key",
                        mount("tls.key", Files.readString(old.key())).toString());
        try (TestPod pod = settings.start();
                LogCapture log = new LogCapture()) {
            mount("tls.crt", Files.readString(renewed.certificate()));
            pod.gateway().reload();
            await().until(() ->
                    !log.containing("the key is not the certificate's").isEmpty());
            assertServesHttp2(pod, old);

            mount("tls.key", Files.readString(renewed.key()));
            await().until(() ->
                    !log.containing("Read the TLS certificate again").isEmpty());
            // New connections go to each event loop in turn.
            for (int i = 0; i < Runtime.getRuntime().availableProcessors(); i++) {
                assertServesHttp2(pod, renewed);
            }
        }
    }

    private static void assertServesHttp2(TestPod pod, Pem trusted) throws Exception {
        HttpResponse<Void> response = HttpClient.newBuilder()
                .sslContext(trusted.trust())
                .build()
                .send(
                        HttpRequest.newBuilder(URI.create("https://127.0.0.1:" + pod.port() + "/identity/ui/"))
                                .build(),
                        HttpResponse.BodyHandlers.discarding());
        assertThat(response.statusCode()).isEqualTo(200);
        assertThat(response.version()).isEqualTo(HttpClient.Version.HTTP_2);
    }

    private PodBuilder withTokensFile() {
        return TestPod.on(database)
                .with("auth.tokensFile", folder.resolve("tokens").toString());
    }

    private static String reader(String token) {
        return "- {name: %1$s, token: %1$s, roles: [observer], tenants: [t1]}\n".formatted(token);
    }

    /** As Kubernetes does it: a new file, and a link that is swapped in one step. */
    private Path mount(String name, String text) throws IOException {
        Path file = Files.writeString(Files.createTempFile(folder, name, ""), text);
        return Files.move(
                Files.createSymbolicLink(folder.resolve("link"), file),
                folder.resolve(name),
                StandardCopyOption.ATOMIC_MOVE);
    }
}
