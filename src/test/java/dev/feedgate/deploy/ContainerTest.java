package dev.feedgate.deploy;

import static dev.feedgate.support.Client.FEED;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import dev.feedgate.config.Settings;
import dev.feedgate.support.Answer;
import dev.feedgate.support.Client;
import dev.feedgate.support.PodBuilder;
import dev.feedgate.support.TestDatabase;
import dev.feedgate.support.TestEvent;
import dev.feedgate.support.TestIssuer;
import dev.feedgate.support.TestKey;
import io.fabric8.kubernetes.api.model.Probe;
import io.fabric8.kubernetes.api.model.networking.v1.Ingress;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The gateway starts with what the Dockerfile, the manifests and the compose file give it. */
class ContainerTest {
    private static final String TOKENS =
            "- {name: identity, token: " + PodBuilder.PUBLISHER + ", roles: [cloudfeeds:service-admin]}\n";

    @TempDir
    Path folder;

    private final TestDatabase database = TestDatabase.create();

    @Test
    void asThePodOfTheBaseWithItsTokensInAFile() throws IOException {
        Manifests manifests = Manifests.render("k8s/overlays/token-file", folder);
        Map<String, Map<String, String>> secrets = Map.of(
                "feedgate",
                Map.of("FEEDGATE_DATABASE_URL", database.url()),
                "feedgate-tokens",
                Map.of("tokens.yaml", TOKENS));
        Container container = new Kubelet(manifests, secrets, folder).container();
        var spec = manifests.pod().getContainers().get(0);
        Settings settings = container.settings();

        assertListensToOthers(settings);
        assertThat(spec.getPorts().stream().map(port -> port.getName() + "=" + port.getContainerPort()))
                .containsExactly(
                        "http=" + settings.http().port(),
                        "admin=" + settings.admin().port());
        assertDrainsWithin(settings, manifests.pod().getTerminationGracePeriodSeconds());
        container.whileRunning(folder, (pod, program) -> {
            for (Probe probe : List.of(spec.getStartupProbe(), spec.getLivenessProbe())) {
                assertThat(probe.getHttpGet().getPort().getStrVal()).isEqualTo("admin");
                pod.admin(probe.getHttpGet().getPath()).expect(200);
            }
            assertThat(spec.getReadinessProbe().getHttpGet().getPort().getStrVal())
                    .isEqualTo("http");
            pod.send("GET", spec.getReadinessProbe().getHttpGet().getPath(), null)
                    .expect(200);
            assertThat(publishAndRead(pod).links().get("current"))
                    .isEqualTo("https://"
                            + manifests
                                    .only(Ingress.class)
                                    .getSpec()
                                    .getRules()
                                    .get(0)
                                    .getHost() + FEED);
            assertThat(program.out()
                            .lines()
                            .findFirst()
                            .map(JsonObject::new)
                            .orElseThrow()
                            .fieldNames())
                    .contains("message");
        });
    }

    /** PgBouncer stands in for a cluster that takes only TLS, with a certificate of its own making. */
    @Test
    void asThePodOfTheOverlaysWithTheOperatorsSecrets() throws IOException {
        Manifests manifests = Manifests.render("k8s/overlays/production", folder);
        Tools.run(
                folder,
                "openssl",
                "req",
                "-x509",
                "-newkey",
                "ec",
                "-pkeyopt",
                "ec_paramgen_curve:prime256v1",
                "-nodes",
                "-subj",
                "/CN=database",
                "-addext",
                "subjectAltName=IP:127.0.0.1",
                "-keyout",
                "tls.key",
                "-out",
                "tls.crt");
        try (PgBouncer cluster = PgBouncer.before(
                database,
                folder,
                "client_tls_sslmode = require",
                "client_tls_key_file = tls.key",
                "client_tls_cert_file = tls.crt")) {
            Map<String, Map<String, String>> secrets = Map.of(
                    "feedgate", Map.of("FEEDGATE_AUTH_TOKENS", TOKENS),
                    "feedgate-db-app", Map.of("uri", cluster.url()),
                    "feedgate-db-ca", Map.of("ca.crt", Files.readString(folder.resolve("tls.crt"))));
            Container container = new Kubelet(manifests, secrets, folder).container();

            assertThat(container.settings().database().url().sslMode()).isEqualTo("verify-full");
            container.whileRunning(folder, (pod, program) -> publishAndRead(pod));
        }
    }

    @Test
    void asAPodOfTheComposeFile() throws IOException {
        JsonNode compose = new YAMLMapper()
                .readTree(Shipped.conf("compose.yaml")
                        .with(
                                "postgresql://feedgate:\\$\\{DATABASE_PASSWORD:.*}@postgres:5432/feedgate",
                                database.url())
                        .with("\\$\\{FEEDGATE_TOKEN:.*}", PodBuilder.PUBLISHER)
                        .text());
        JsonNode service = compose.get("x-pod");
        Map<String, String> variables = new HashMap<>();
        service.get("environment")
                .properties()
                .forEach(variable ->
                        variables.put(variable.getKey(), variable.getValue().asText()));
        Container container = new Container(variables, List.of());
        Settings settings = container.settings();

        assertListensToOthers(settings);
        assertDrainsWithin(
                settings,
                Duration.parse("PT" + service.get("stop_grace_period").asText()).toSeconds());
        for (String pod : List.of("pod-1", "pod-2")) {
            assertThat(compose.at("/services/" + pod).asText())
                    .as("an alias of x-pod")
                    .isEqualTo("pod");
            assertThat(Shipped.conf("haproxy.cfg").text())
                    .contains(pod + ":" + settings.http().port() + " port "
                            + settings.admin().port());
        }
        container.whileRunning(folder, (pod, program) -> publishAndRead(pod));
    }

    /** Told to look for its library elsewhere, Corretto fails to link, as it does where /tmp is noexec. */
    @ParameterizedTest
    @CsvSource({"false, Amazon Corretto", "true, the JDK"})
    @EnabledOnOs(OS.LINUX)
    void everyKindOfSignatureIsVerified(boolean withoutLibrary, String provider) throws IOException {
        List<TestKey> keys = Stream.of("RS256", "PS384", "ES256", "ES384", "ES512", "EdDSA", "Ed25519")
                .map(TestKey::of)
                .toList();
        try (TestIssuer issuer = new TestIssuer()) {
            keys.forEach(key -> issuer.keys.add(key.published()));
            Map<String, String> variables = Map.of(
                    "JAVA_TOOL_OPTIONS", "-Dcom.amazon.corretto.crypto.provider.useExternalLib=" + withoutLibrary,
                    "FEEDGATE_HTTP_WARM_UP", "0",
                    "FEEDGATE_DATABASE_URL", database.url(),
                    "FEEDGATE_AUTH_ISSUERS", "[{url: '%s'}]".formatted(issuer.url()),
                    "FEEDGATE_CHECKS", "[{name: orders, issuer: '%s', audience: orders-api}]".formatted(issuer.url()));

            new Container(variables, List.of()).whileRunning(folder, (pod, program) -> {
                await().atMost(Duration.ofSeconds(30))
                        .until(() -> TestIssuer.check(pod, issuer.token()).status() == 200);
                keys.forEach(
                        key -> TestIssuer.check(pod, key.token(issuer.claims())).expect(200));
                TestIssuer.check(pod, TestKey.of("ES256").token(issuer.claims()))
                        .expect(401);
                assertThat(program.out()).contains("Signatures are verified by " + provider);
            });
        }
    }

    /** The legacy encoding needs one of the image's optional Java modules. */
    private static Answer publishAndRead(Client pod) {
        TestEvent event = TestEvent.user("t1");
        pod.postAsync(Client.XML + "; charset=Big5-HKSCS", event.xml().getBytes(UTF_8))
                .join()
                .expect(201);
        Answer page = pod.get(FEED, "X-Auth-Token", PodBuilder.PUBLISHER);
        assertThat(page.ids()).containsExactly(event.id());
        assertThat(pod.admin("/metrics").text()).contains("process_cpu_usage", "process_files_open_files");
        return page;
    }

    private static void assertListensToOthers(Settings settings) {
        assertThat(List.of(settings.http().host(), settings.admin().host())).containsOnly("0.0.0.0");
        assertThat(settings.http().trustedProxies()).isNotEmpty();
    }

    private static void assertDrainsWithin(Settings settings, long graceSeconds) {
        assertThat(settings.http().drainDelay()).isPositive();
        assertThat(settings.http()
                        .drainDelay()
                        .plus(settings.http().drainTimeout())
                        .plus(settings.database().timeout()))
                .isLessThan(Duration.ofSeconds(graceSeconds));
    }
}
