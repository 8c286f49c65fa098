package dev.feedgate.deploy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.feedgate.support.Answer;
import dev.feedgate.support.Client;
import dev.feedgate.support.FakeServer;
import dev.feedgate.support.Program;
import dev.feedgate.support.RawConnection;
import dev.feedgate.support.TestEvent;
import dev.feedgate.support.TestIssuer;
import dev.feedgate.support.TestPod;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Real proxies, configured by the shipped files, in front of an API that notes the headers which it gets. */
class ProxyCheckTest {
    private static final List<String> IDENTITY = List.of("x-user-id", "x-user-name", "x-roles", "x-tenant-ids");
    private static final List<String> SHOPPER = List.of("x-user-id=shopper", "x-roles=observer", "x-tenant-ids=t1");

    /** Every spelling of the identity headers, as a client would forge them. */
    static final String FORGED = IDENTITY.stream()
            .flatMap(ProxyCheckTest::spellings)
            .map(name -> name + ": root\r\n")
            .collect(Collectors.joining());

    private static final String ORIGIN = "Origin: https://shop.example.com:8443\r\n";
    private static final String WANTED_METHOD = "Access-Control-Request-Method: PUT\r\n";
    private static final String UPGRADE = "Upgrade: WebSocket\r\nConnection: keep-alive, Upgrade, X-Roles\r\n";

    @AutoClose
    private final TestIssuer issuer = new TestIssuer();

    @AutoClose
    private final TestPod pod = issuer.trustedBy(TestPod.onNewDatabase()).start();

    @AutoClose
    private final FakeServer api = new FakeServer(this::answer);

    @TempDir
    Path folder;

    private volatile MultiMap seen = MultiMap.caseInsensitiveMultiMap();
    private int port;

    /** A proxy takes a while to start, so each is started once for all of its rules. */
    @ParameterizedTest
    @ValueSource(strings = {"check/nginx.conf", "keycloak/nginx.conf", "check/Caddyfile", "check/traefik.yaml"})
    void theProxyGuardsTheApi(String file) throws IOException {
        port = Tools.freePort();
        Client front = new Client(port, 0);
        JsonObject claims = issuer.claims().put("sub", "shopper").put("filler", "x".repeat(10_000));
        String token = TestIssuer.sign(claims);
        try (Program proxy = start(file)) {
            await().atMost(Duration.ofSeconds(30))
                    .until(() -> order(front, "none").status() == 401);
            assertThat(order(front, token).expect(200).text()).as(proxy::err).isEqualTo("apples");

            String bearer = "Authorization: Bearer " + token + "\r\n";
            aClientCanNeitherSetNorRemoveItsIdentity(bearer);
            onlyAPreflightGoesUnchecked();
            onlyAWebSocketMayUpgrade(bearer);
            manyRolesFit(front);

            int served = api.requests.size();
            pod.publish(TestEvent.revocation("SESSION", claims.getString("sid"), Instant.now()));
            assertThat(order(front, token).expect(401).header("WWW-Authenticate"))
                    .contains("revoked");
            pod.close();
            assertThat(order(front, issuer.token()).status()).isBetween(500, 503);
            assertThat(api.requests).hasSize(served);
        }
    }

    private void aClientCanNeitherSetNorRemoveItsIdentity(String bearer) throws IOException {
        for (String attempt : List.of(FORGED, "Connection: " + String.join(", ", IDENTITY) + "\r\n")) {
            assertThat(status("GET", bearer + attempt)).isEqualTo(200);
            assertThat(identity()).containsExactlyInAnyOrderElementsOf(SHOPPER);
        }
    }

    private void onlyAPreflightGoesUnchecked() throws IOException {
        assertThat(status("OPTIONS", ORIGIN + WANTED_METHOD + FORGED + UPGRADE)).isEqualTo(200);
        assertThat(identity()).isEmpty();
        assertThat(seen.get("Origin")).isNotNull();

        assertThat(status("OPTIONS", ORIGIN)).isEqualTo(401);
        assertThat(status("OPTIONS", WANTED_METHOD)).isEqualTo(401);
        assertThat(status("DELETE", ORIGIN + WANTED_METHOD)).isEqualTo(401);
    }

    private void onlyAWebSocketMayUpgrade(String bearer) throws IOException {
        assertThat(status("GET", UPGRADE)).isEqualTo(401);
        try (RawConnection socket = request("GET", bearer + UPGRADE + FORGED)) {
            assertThat(socket.readHead()).startsWith("HTTP/1.1 101");
            assertThat(socket.send("ping.").readThrough(".")).isEqualTo("ping.");
            assertThat(identity()).containsExactlyInAnyOrderElementsOf(SHOPPER);
        }
        assertThat(status("GET", bearer + "Upgrade: other\r\nConnection: Upgrade\r\n"))
                .isEqualTo(200);
    }

    private void manyRolesFit(Client front) {
        List<String> roles = IntStream.range(0, 300)
                .mapToObj("department-of-long-names-%05d"::formatted)
                .toList();
        order(front, TestIssuer.sign(issuer.claims().put("realm_access", JsonObject.of("roles", roles))))
                .expect(200);
        assertThat(seen.get("X-Roles")).isEqualTo(String.join(",", roles));
    }

    /** The API takes any upgrade, and then echoes what it gets. */
    private void answer(FakeServer.Request request, HttpServerRequest http) {
        seen = MultiMap.caseInsensitiveMultiMap().addAll(http.headers());
        String upgrade = http.getHeader("Upgrade");
        if (upgrade == null) {
            http.response().end(request.body());
        } else {
            http.response().putHeader("Upgrade", upgrade).putHeader("Connection", "Upgrade");
            http.toNetSocket().onSuccess(socket -> socket.handler(socket::write));
        }
    }

    /** The identity in the last request, as a framework sees it that reads "_" and "." as "-". */
    private List<String> identity() {
        return seen.entries().stream()
                .map(header ->
                        header.getKey().toLowerCase(Locale.ROOT).replaceAll("[_.]", "-") + "=" + header.getValue())
                .filter(header -> IDENTITY.stream().anyMatch(name -> header.matches(name + "=.+")))
                .toList();
    }

    private static Stream<String> spellings(String name) {
        String[] parts = name.split("-", 2);
        return parts.length == 1
                ? Stream.of(name)
                : spellings(parts[1]).flatMap(rest -> Stream.of("-", "_", ".").map(mark -> parts[0] + mark + rest));
    }

    private int status(String method, String headers) throws IOException {
        try (RawConnection connection = request(method, headers)) {
            return Integer.parseInt(connection.readHead().split(" ", 3)[1]);
        }
    }

    private RawConnection request(String method, String headers) throws IOException {
        return new RawConnection(port)
                .send(method + " /cart HTTP/1.1\r\nHost: shop.example.com\r\n" + headers + "\r\n");
    }

    private static Answer order(Client front, String token) {
        return front.send("POST", "/cart?item=1", "apples".getBytes(UTF_8), "Authorization", "Bearer " + token);
    }

    private Program start(String file) throws IOException {
        String apiAddress = "127.0.0.1:" + URI.create(api.url()).getPort();
        Shipped shipped = Shipped.conf(file)
                .with("feedgate:8080", "127.0.0.1:" + pod.port())
                .with("api:9000|(?<=//)127.0.0.1:8081", apiAddress);
        return switch (file) {
            case "check/nginx.conf" ->
                Balancer.nginx(folder, port, "", shipped.with("listen 8000", "listen 127.0.0.1:" + port));
            case "keycloak/nginx.conf" ->
                Balancer.nginx(
                        folder,
                        port,
                        "",
                        shipped.with("listen 127.0.0.1:8081", "listen 127.0.0.1:" + Tools.freePort())
                                .with("listen 8080", "listen 127.0.0.1:" + port));
            case "check/Caddyfile" -> {
                String site = shipped.with(":8000 \\{", "{\nadmin off\n}\n:%d {\nbind 127.0.0.1".formatted(port))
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
                        "--providers.file.filename=" + shipped.writeTo(folder.resolve("routes.yaml")));
        };
    }
}
