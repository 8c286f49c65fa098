package dev.feedgate.deploy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.feedgate.support.Answer;
import dev.feedgate.support.Client;
import dev.feedgate.support.FakeServer;
import dev.feedgate.support.PodBuilder;
import dev.feedgate.support.Program;
import dev.feedgate.support.RawConnection;
import dev.feedgate.support.TestEvent;
import dev.feedgate.support.TestIssuer;
import dev.feedgate.support.TestPod;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.net.URI;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Runs real clients of introspection, each configured by its shipped file. It runs only on request:
 * {@code src/test/trial introspection}.
 */
class IntrospectionRecipesTrial {
    /** The script builds {@code src/test/spring} here. */
    private static final Path SPRING_API = Path.of("target/spring/target").toAbsolutePath();

    @AutoClose
    private final TestIssuer issuer = new TestIssuer();

    @AutoClose
    private final TestPod pod = issuer.trustedBy(TestPod.onNewDatabase()).start();

    /** The API behind Apache answers with the headers that it got, as a framework that reads "_" and "." as "-" would. */
    @AutoClose
    private final FakeServer api = new FakeServer((sent, request) -> request.response()
            .end(request.headers().entries().stream()
                    .map(header ->
                            header.getKey().toLowerCase(Locale.ROOT).replaceAll("[_.]", "-") + "=" + header.getValue())
                    .collect(Collectors.joining("\n"))));

    private final JsonObject claims = issuer.claims().put("sub", "shopper").put("scp", List.of("read", "write"));
    private final String token = TestIssuer.sign(claims);

    @TempDir
    Path folder;

    private int port;

    @BeforeEach
    void choosePort() throws IOException {
        port = Tools.freePort();
    }

    @Test
    void springSecurity() throws IOException {
        assertThat(SPRING_API.resolve("dependency/spring-security-oauth2-resource-server-7.1.1.jar"))
                .as("run src/test/trial introspection")
                .exists();
        recipe("check/spring.yaml").with("orders-api", "the-api").writeTo(folder.resolve("application.yaml"));

        ProcessBuilder command = Tools.command(
                "java",
                "-XX:TieredStopAtLevel=1",
                "-cp",
                SPRING_API + "/classes:" + SPRING_API + "/dependency/*",
                "orders.OrdersApi",
                "--server.address=127.0.0.1",
                "--server.port=" + port);
        command.environment().put("INTROSPECTOR_TOKEN", PodBuilder.INTROSPECTOR);

        try (Program spring = Tools.start(folder, command)) {
            spring.awaitOutput(Pattern.compile("Started OrdersApi"));
            assertThat(cart(token).expect(200).text()).as(spring::out).contains("shopper", "SCOPE_read", "SCOPE_write");
            badTokensAreRefused();
        }
    }

    @Test
    void apache() throws IOException {
        try (Program apache = startApache(apacheRecipe())) {
            Stream<String> forged = ProxyCheckTest.FORGED.lines().flatMap(line -> Stream.of(line.split(": ", -1)));
            assertThat(cart(token, forged.toArray(String[]::new))
                            .expect(200)
                            .text()
                            .lines())
                    .as(apache::err)
                    .contains("x-user-id=shopper")
                    .noneMatch(header -> header.contains("root"));
            try (RawConnection client = new RawConnection(port)) {
                client.send("GET /cart HTTP/1.1\r\nHost: shop.example.com\r\nConnection: X-User-Id\r\n"
                        + "Authorization: Bearer " + token + "\r\n\r\n");
                assertThat(client.readThrough("x-user-id=shopper")).startsWith("HTTP/1.1 200");
            }
            badTokensAreRefused();
        }
    }

    /** Shows that the recipe needs its {@code expiry=0}, and so that the test above would notice a cache. */
    @Test
    void apacheWithItsDefaultCachePassesARevokedToken() throws IOException {
        try (Program apache = startApache(apacheRecipe().with("expiry=0&", ""))) {
            cart(token).expect(200);
            revoke();
            assertThat(cart(token).status()).as(apache::err).isEqualTo(200);
        }
    }

    private void badTokensAreRefused() {
        cart(TestIssuer.sign(issuer.claims().put("aud", "another-api"))).expect(401);
        cart("junk").expect(401);

        cart(token).expect(200);
        revoke();
        cart(token).expect(401);

        String good = issuer.token();
        cart(good).expect(200);
        pod.close();
        assertThat(cart(good).status()).as("while Feedgate is away").isEqualTo(401);
    }

    private void revoke() {
        pod.publish(TestEvent.revocation("SESSION", claims.getString("sid"), Instant.now()));
    }

    private Answer cart(String bearer, String... headers) {
        Stream<String> all = Stream.concat(Stream.of("Authorization", "Bearer " + bearer), Stream.of(headers));
        return new Client(port, 0).send("GET", "/cart", null, all.toArray(String[]::new));
    }

    private Shipped recipe(String file) throws IOException {
        return Shipped.conf(file).with("feedgate:8080", "127.0.0.1:" + pod.port());
    }

    private Shipped apacheRecipe() throws IOException {
        return recipe("check/apache.conf")
                .with("api:9000", "127.0.0.1:" + URI.create(api.url()).getPort())
                .with("orders-api", "the-api")
                .with("INTROSPECTOR_TOKEN", URLEncoder.encode(PodBuilder.INTROSPECTOR, UTF_8));
    }

    private Program startApache(Shipped recipe) throws IOException {
        String modules = Stream.of(
                        "mpm_event authn_core authz_core authz_user oauth2 headers macro proxy proxy_http".split(" "))
                .map(name -> "LoadModule %1$s_module /usr/lib/apache2/modules/mod_%1$s.so\n".formatted(name))
                .collect(Collectors.joining());
        Files.writeString(
                folder.resolve("httpd.conf"),
                modules + """
                ServerName 127.0.0.1
                Listen 127.0.0.1:%d
                User www-data
                Group www-data
                PidFile httpd.pid
                DefaultRuntimeDir .
                ErrorLog /dev/stderr
                <VirtualHost *>
                    Include %s
                </VirtualHost>
                """.formatted(port, recipe.writeTo(folder.resolve("api.conf"))));
        // When Apache stops, it signals its whole process group. NO_DETACH gives it a group of its own.
        return Tools.serve(folder, port, "apache2", "-d", folder.toString(), "-f", "httpd.conf", "-DNO_DETACH");
    }
}
