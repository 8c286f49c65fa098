package dev.feedgate.protocol;

import static dev.feedgate.support.Client.FEED;
import static org.assertj.core.api.Assertions.assertThat;

import dev.feedgate.support.Answer;
import dev.feedgate.support.Client;
import dev.feedgate.support.Pem;
import dev.feedgate.support.PodBuilder;
import dev.feedgate.support.RawConnection;
import dev.feedgate.support.TestDatabase;
import dev.feedgate.support.TestEvent;
import dev.feedgate.support.TestPod;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpClientOptions;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpVersion;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** HTTP/2 in each of the ways to reach it, and TLS. The batches are far larger than a flow-control window. */
class TransportTest {

    private static final TestDatabase database = TestDatabase.create();

    @AutoClose
    private static final TestPod pod = TestPod.on(database).start();

    @Test
    void http2WithPriorKnowledge() {
        List<TestEvent> events = TestEvent.users("t1", 600);
        Vertx vertx = Vertx.vertx();
        try {
            io.vertx.core.http.HttpClient client = vertx.createHttpClient(new HttpClientOptions()
                    .setProtocolVersion(HttpVersion.HTTP_2)
                    .setHttp2ClearTextUpgrade(false));

            assertThat(send(client, HttpMethod.POST, FEED, "{\"entry\":{\"title\":\"" + "x".repeat(500_000) + "\"}}"))
                    .startsWith("HTTP_2 413");
            assertThat(send(client, HttpMethod.POST, FEED, TestEvent.jsonBatch(events)))
                    .startsWith("HTTP_2 200");
            assertThat(send(client, HttpMethod.HEAD, FEED + "/t1", "")).isEqualTo("HTTP_2 200 ");
            assertThat(send(client, HttpMethod.GET, FEED + "/t1?limit=1000", ""))
                    .isEqualTo("HTTP_2 200 " + pod.get(FEED + "/t1?limit=1000").text())
                    .contains(events.get(0).id());
        } finally {
            vertx.close().await();
        }
    }

    /** Java's own client asks for the upgrade with its first request, whatever that is. */
    @ParameterizedTest
    @CsvSource({"1, HTTP_2", "600, HTTP_1_1"})
    void anUpgradeThatCarriesAPublishIsTakenIfThatIsSmall(int entries, HttpClient.Version version) {
        publishAndRead(HttpClient.newHttpClient(), pod.url(FEED), "upgraded" + entries, entries, version);
    }

    @Test
    void anUpgradeIsDeclinedForABodyThatIsChunkedOrHeldBack() {
        HttpRequest.Builder heldBack = HttpRequest.newBuilder(URI.create(pod.url(FEED)))
                .expectContinue(true)
                .POST(HttpRequest.BodyPublishers.ofString(TestEvent.user("t3").json()));
        HttpRequest.Builder chunked = HttpRequest.newBuilder(URI.create(pod.url(FEED)))
                .POST(HttpRequest.BodyPublishers.fromPublisher(
                        HttpRequest.BodyPublishers.ofString(TestEvent.user("t3").json())));
        for (HttpRequest.Builder request : List.of(heldBack, chunked)) {
            assertThat(send(HttpClient.newHttpClient(), request)
                            .expect(201)
                            .response()
                            .version())
                    .isEqualTo(HttpClient.Version.HTTP_1_1);
        }
    }

    @Test
    void anUpgradeIsDeclinedForARequestWithTooManyHeaders() {
        send(
                        HttpClient.newHttpClient(),
                        HttpRequest.newBuilder(URI.create(pod.url(FEED))).header("X-Large", "x".repeat(100_000)))
                .error(431);
    }

    /** A proxy that is set up for WebSockets passes on Upgrade, and writes a Connection header of its own. */
    @Test
    void halfAnUpgradeIsIgnoredHoweverItsBytesArrive() throws IOException, InterruptedException {
        try (RawConnection client = new RawConnection(pod.port()).send("G")) {
            Thread.sleep(50);
            client.send(
                    "ET /identity/openapi.yaml HTTP/1.1\r\nHost: localhost\r\nUpgrade: h2c\r\nConnection: upgrade\r\n\r\n");
            assertThat(client.readHead()).startsWith("HTTP/1.1 200");
        }
    }

    @Test
    void http2ByAnUpgradeThatCarriesARead() {
        HttpClient client = HttpClient.newHttpClient();
        assertThat(send(client, HttpRequest.newBuilder(URI.create(pod.url(FEED + "/t2"))))
                        .ids())
                .isEmpty();
        publishAndRead(client, pod.url(FEED), "t2", 600, HttpClient.Version.HTTP_2);
    }

    @Test
    void tlsFromPemFilesOffersBothVersions(@TempDir Path folder) throws Exception {
        Pem pem = Pem.selfSigned(folder);
        try (TestPod secure = TestPod.on(database)
                .with("http.tls.certificate", pem.certificate().toString())
                .with("http.tls.key", pem.key().toString())
                .start()) {
            for (HttpClient.Version version : List.of(HttpClient.Version.HTTP_1_1, HttpClient.Version.HTTP_2)) {
                HttpClient client = HttpClient.newBuilder()
                        .version(version)
                        .sslContext(pem.trust())
                        .build();
                publishAndRead(client, "https://127.0.0.1:" + secure.port() + FEED, version.name(), 600, version);
            }
        }
    }

    private static void publishAndRead(
            HttpClient client, String feed, String tenant, int count, HttpClient.Version version) {
        List<TestEvent> events = TestEvent.users(tenant, count);
        send(
                        client,
                        HttpRequest.newBuilder(URI.create(feed))
                                .POST(HttpRequest.BodyPublishers.ofString(TestEvent.jsonBatch(events))))
                .expect(200);
        Answer page = send(client, HttpRequest.newBuilder(URI.create(feed + "/" + tenant + "?limit=1000")));

        assertThat(page.response().version()).isEqualTo(version);
        assertThat(Served.newestFirst(page.ids()))
                .isEqualTo(events.stream().map(TestEvent::id).toList());
        assertThat(page.links().get("current")).isEqualTo(feed + "/" + tenant);
    }

    private static Answer send(HttpClient client, HttpRequest.Builder request) {
        request.timeout(Duration.ofSeconds(25))
                .headers("X-Auth-Token", PodBuilder.PUBLISHER, "Accept", Client.JSON, "Content-Type", Client.JSON);
        return new Answer(client.sendAsync(request.build(), HttpResponse.BodyHandlers.ofByteArray())
                .join());
    }

    /** The version, the status and the body. */
    private static String send(io.vertx.core.http.HttpClient client, HttpMethod method, String target, String body) {
        return client.request(method, pod.port(), "127.0.0.1", target)
                .compose(request -> request.putHeader("X-Auth-Token", PodBuilder.PUBLISHER)
                        .putHeader("Accept", Client.JSON)
                        .putHeader("Content-Type", Client.JSON)
                        .send(body)
                        .compose(response -> response.body()
                                .map(bytes -> response.version() + " " + response.statusCode() + " " + bytes)))
                .await();
    }
}
