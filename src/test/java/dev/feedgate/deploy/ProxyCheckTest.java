package dev.feedgate.deploy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.feedgate.support.Answer;
import dev.feedgate.support.Client;
import dev.feedgate.support.FakeServer;
import dev.feedgate.support.Program;
import dev.feedgate.support.TestEvent;
import dev.feedgate.support.TestIssuer;
import dev.feedgate.support.TestPod;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Real proxies, configured by their files in conf/check, in front of an API that repeats what it was told. */
class ProxyCheckTest {
    private static final List<String> SEEN =
            List.of("X-User-Id", "X-User-Name", "X-Roles", "X-Tenant-Ids", "X_User_Id");

    @AutoClose
    private final TestIssuer issuer = new TestIssuer();

    @AutoClose
    private final TestPod pod = issuer.trustedBy(TestPod.onNewDatabase()).start();

    @AutoClose
    private final FakeServer api = new FakeServer((request, http) -> http.response()
            .end(request.body()
                    + SEEN.stream()
                            .map(name -> String.join("+", http.headers().getAll(name)))
                            .toList()));

    @TempDir
    Path folder;

    /** Traefik is in no Debian release, so its test runs only where someone has installed it. */
    @ParameterizedTest
    @ValueSource(strings = {"nginx", "caddy", "traefik"})
    void aRequestPassesUntilItsTokenIsRevoked(String program) throws IOException {
        Tools.find(program);
        int port = Tools.freePort();
        Client front = new Client(port, 0);
        JsonObject claims = issuer.claims().put("sub", "shopper").put("filler", "x".repeat(10_000));
        String token = TestIssuer.sign(claims);
        try (Program proxy = start(program, port)) {
            await().atMost(Duration.ofSeconds(30))
                    .until(() -> order(front, "none").status() == 401);
            assertThat(order(front, token).expect(200).text())
                    .as(proxy::err)
                    .isEqualTo("apples[shopper, , observer, t1, ]");

            pod.publish(TestEvent.revocation("SESSION", claims.getString("sid"), Instant.now()));
            assertThat(order(front, token).expect(401).header("WWW-Authenticate"))
                    .contains("revoked");
            order(front, issuer.token()).expect(200);

            pod.close();
            assertThat(order(front, issuer.token()).status()).isBetween(500, 503);
            assertThat(api.requests).hasSize(2);
        }
    }

    private static Answer order(Client front, String token) {
        Stream<String> forged = SEEN.stream().flatMap(name -> Stream.of(name, "root"));
        return front.send(
                "POST",
                "/cart?item=1",
                "apples".getBytes(UTF_8),
                Stream.concat(Stream.of("Authorization", "Bearer " + token), forged)
                        .toArray(String[]::new));
    }

    private Program start(String program, int port) throws IOException {
        return switch (program) {
            case "nginx" ->
                Balancer.nginx(folder, port, "", shipped("nginx.conf").with("listen 8000", "listen 127.0.0.1:" + port));
            case "caddy" -> {
                String site = shipped("Caddyfile")
                        .with(":8000 \\{", "{\nadmin off\n}\n:%d {\nbind 127.0.0.1".formatted(port))
                        .writeTo(folder.resolve("Caddyfile"));
                yield Tools.serve(
                        folder,
                        port,
                        "env",
                        "XDG_CONFIG_HOME=" + folder,
                        "XDG_DATA_HOME=" + folder,
                        Tools.find("caddy"),
                        "run",
                        "--config",
                        site);
            }
            default ->
                Tools.serve(
                        folder,
                        port,
                        "traefik",
                        "--global.checkNewVersion=false",
                        "--global.sendAnonymousUsage=false",
                        "--entryPoints.web.address=127.0.0.1:" + port,
                        "--providers.file.filename=" + shipped("traefik.yaml").writeTo(folder.resolve("routes.yaml")));
        };
    }

    private Shipped shipped(String name) throws IOException {
        return Shipped.conf("check/" + name)
                .with("feedgate:8080", "127.0.0.1:" + pod.port())
                .with("api:9000", "127.0.0.1:" + URI.create(api.url()).getPort());
    }
}
