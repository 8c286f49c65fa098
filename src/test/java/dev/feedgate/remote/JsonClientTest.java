package dev.feedgate.remote;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.feedgate.support.LogCapture;
import dev.feedgate.support.Pem;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.json.JsonObject;
import io.vertx.core.net.PemKeyCertOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The rules that every call to an identity server follows. */
class JsonClientTest {
    private static final Vertx VERTX = Vertx.vertx();
    private static final Duration PATIENCE = Duration.ofSeconds(30);
    private static final String LARGE = "[\"" + "x".repeat(500_000);

    @AfterAll
    static void close() {
        VERTX.close().await();
    }

    @Test
    void keySetsAreAcceptedAndCompressionIsRuledOut() {
        JsonNode headers = get(serve(JsonClientTest::echo));

        assertThat(headers.path("accept").asText()).contains("application/json", "application/jwk-set+json");
        assertThat(headers.path("accept-encoding").asText()).isEqualTo("identity");
        assertThatThrownBy(() -> get(answering(200, "Content-Encoding", "gzip", "")))
                .hasMessageContaining("compressed with 'gzip'");
    }

    @Test
    void aRedirectIsNamedWithItsTargetButWithoutSecrets() {
        String url = answering(308, "Location", "https://me:hunter@new.example.com/v2.0/tokens/hunter?a=hunter", "");

        assertThatThrownBy(() -> get(url))
                .hasMessageContaining("redirects (308) to https://new.example.com/v2.0/tokens/...")
                .hasMessageNotContaining("hunter");
        assertThatThrownBy(() ->
                        new JsonListClient(VERTX, null).get(url, Map.of(), null).await())
                .hasMessageContaining("redirects (308)");
    }

    @Test
    void aPageInPlaceOfJsonIsNamedUnlessItsStatusSaysEnough() {
        assertThatThrownBy(() -> get(answering(200, "Content-Type", "text/html", "\n<p>hunter")))
                .hasMessageContainingAll("not JSON", "line 2", "text/html")
                .hasMessageNotContaining("hunter");
        assertThat(get(answering(502, "Content-Type", "text/html", "<p>")).isMissingNode())
                .isTrue();
    }

    @Test
    void anAnswerWithTooManyBytesOrValuesIsNamedAsTooLarge() {
        assertThatThrownBy(() -> get(answering(200, "Server", "test", LARGE.repeat(3))))
                .hasMessageContaining("larger than 1024 KiB");
        assertThatThrownBy(() -> get(answering(200, "Server", "test", "[" + "{},".repeat(300_000) + "{}]")))
                .hasMessageContaining("too large");
    }

    @Test
    void largeAnswersTakeTurnsAndAllArrive() {
        String url = answering(200, "Server", "test", LARGE + "\"]");
        JsonClient client = client(VERTX, PATIENCE, Map.of());

        assertThat(getMany(client, url))
                .allSatisfy(
                        call -> assertThat(call.await().body().path(0).asText()).hasSize(500_000));
    }

    @Test
    void largeAnswersThatStallOrBreakOffGiveUpTheirTurns() {
        String stalling = serve(request -> request.response().setChunked(true).write(LARGE));
        String breaking = serve(request -> request.response()
                .setChunked(true)
                .write(LARGE.substring(0, 100_000))
                .onComplete(sent -> request.connection().close()));
        String whole = answering(200, "Server", "test", LARGE + "\"]");
        JsonClient client = client(VERTX, Duration.ofMillis(700), Map.of());

        for (String url : List.of(stalling, breaking)) {
            assertThat(getMany(client, url))
                    .allSatisfy(call -> assertThatThrownBy(call::await).isInstanceOf(RemoteFailure.class));
        }

        await().atMost(PATIENCE)
                .ignoreExceptions()
                .until(() -> client.get(whole, Map.of()).await().status() == 200);
    }

    @Test
    void theProxyOfTheEnvironmentIsUsedAndLoggedButNotForLoopback() {
        String proxy = serve(JsonClientTest::echo).replace("//", "//me:hun%40ter+@");
        JsonClient client = client(VERTX, PATIENCE, Map.of("HTTP_PROXY", proxy, "https_proxy", "ftp://me:hunter@x"));

        try (LogCapture log = new LogCapture()) {
            JsonNode seen = client.getDocument("http://sso.invalid:81/keys").await();

            assertThat(seen.path("uri").asText()).isEqualTo("http://sso.invalid:81/keys");
            assertThat(seen.path("proxy-authorization").asText()).isEqualTo("Basic bWU6aHVuQHRlcis=");
            assertThat(log.containing("sso.invalid:81 go through the proxy 127.0.0.1:"))
                    .hasSize(1);
            assertThat(log.containing("hun")).isEmpty();
        }
        JsonNode direct = client.getDocument(serve(JsonClientTest::echo).replace("127.0.0.1", "localhost") + "/keys")
                .await();
        assertThat(direct.path("uri").asText()).isEqualTo("/keys");
        assertThat(direct.path("host").asText()).startsWith("localhost:");
        assertThatThrownBy(() -> client.getDocument("https://sso.invalid").await())
                .hasMessageContaining("https_proxy must look like")
                .hasMessageNotContaining("hunter");
    }

    @Test
    void callsThatNeverPauseFollowANameToItsNewAddress(@TempDir Path folder) throws IOException {
        int port = VERTX.createHttpServer()
                .requestHandler(request -> request.response().end("1"))
                .listen(0, "127.0.0.1")
                .await()
                .actualPort();
        VERTX.createHttpServer()
                .requestHandler(request -> request.response().end("2"))
                .listen(port, "127.0.0.2")
                .await();
        Path hosts = Files.writeString(folder.resolve("hosts"), "127.0.0.1 sso.test\n");
        Vertx resolving = Vertx.vertx(new VertxOptions()
                .setAddressResolverOptions(NameLookups.options()
                        .setServers(List.of("127.0.0.1:" + port))
                        .setHostsPath(hosts.toString())
                        .setHostsRefreshPeriod(100)
                        .setHostsRefreshPeriodUnit(TimeUnit.MILLISECONDS)));
        try {
            JsonClient client = client(resolving, PATIENCE, Map.of());
            String url = "http://sso.test:" + port + "/";
            assertThat(client.getDocument(url).await().asInt()).isEqualTo(1);

            Files.writeString(hosts, "127.0.0.2 sso.test\n");

            await().atMost(PATIENCE).until(() -> client.getDocument(url).await().asInt() == 2);
        } finally {
            resolving.close().await();
        }
    }

    /** The connection is made to an address, but the certificate has to be the name's. */
    @Test
    void aCertificateIsCheckedAgainstTheNameInTheUrl(@TempDir Path folder) throws Exception {
        Pem pem = Pem.selfSigned(folder);
        int port = VERTX.createHttpServer(new HttpServerOptions()
                        .setSsl(true)
                        .setKeyCertOptions(new PemKeyCertOptions()
                                .setCertPath(pem.certificate().toString())
                                .setKeyPath(pem.key().toString())))
                .requestHandler(request -> request.response().end("1"))
                .listen(0, "127.0.0.1")
                .await()
                .actualPort();
        JsonClient client = new JsonClient(VERTX, new JsonClient.Limits(PATIENCE, 1, 1, 100), pem.certificate());

        assertThat(client.getDocument("https://127.0.0.1:" + port).await().asInt())
                .isEqualTo(1);
        assertThatThrownBy(() -> client.getDocument("https://localhost:" + port).await())
                .hasMessageContaining("matching localhost");
    }

    private static List<Future<JsonClient.Answer>> getMany(JsonClient client, String url) {
        return IntStream.range(0, 8).mapToObj(n -> client.get(url, Map.of())).toList();
    }

    private static JsonNode get(String url) {
        return client(VERTX, PATIENCE, Map.of()).get(url, Map.of()).await().body();
    }

    private static JsonClient client(Vertx vertx, Duration timeout, Map<String, String> environment) {
        return new JsonClient(
                vertx, new JsonClient.Limits(timeout, 8, 8, 1 << 20), null, new OutboundProxies(environment));
    }

    private static void echo(HttpServerRequest request) {
        JsonObject seen = JsonObject.of("uri", request.uri());
        for (String name : List.of("host", "accept", "accept-encoding", "proxy-authorization")) {
            seen.put(name, request.getHeader(name));
        }
        request.response().end(seen.encode());
    }

    private static String answering(int status, String header, String value, String body) {
        return serve(request -> request.response()
                .setStatusCode(status)
                .putHeader(header, value)
                .end(body));
    }

    private static String serve(Handler<HttpServerRequest> handler) {
        return "http://127.0.0.1:"
                + VERTX.createHttpServer()
                        .requestHandler(handler)
                        .listen(0, "127.0.0.1")
                        .await()
                        .actualPort();
    }
}
