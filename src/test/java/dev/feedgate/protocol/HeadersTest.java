package dev.feedgate.protocol;

import static dev.feedgate.support.Client.FEED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.feedgate.support.Answer;
import dev.feedgate.support.Client;
import dev.feedgate.support.PodBuilder;
import dev.feedgate.support.RawConnection;
import dev.feedgate.support.StreamReader;
import dev.feedgate.support.TcpProxy;
import dev.feedgate.support.TestDatabase;
import dev.feedgate.support.TestEvent;
import dev.feedgate.support.TestPod;
import java.io.IOException;
import java.time.Instant;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.function.IntFunction;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What proxies and strict clients need of an answer's headers. */
class HeadersTest {
    private static final TestDatabase database = TestDatabase.create();

    @AutoClose
    private static final TestPod pod = TestPod.on(database)
            .with("http.trustedProxies", List.of("127.0.0.1"))
            .start();

    @Test
    void everyAnswerOnBothPortsHasADate() throws IOException {
        Instant began = Instant.now().minusSeconds(1);
        Client admin = new Client(pod.gateway().adminPort(), 0);
        List<String> dates = new ArrayList<>();
        for (Answer answer : List.of(
                pod.get(FEED),
                pod.get(FEED, "If-None-Match", "*"),
                pod.get("/a/b"),
                pod.post(TestEvent.user("t1")),
                pod.get("/identity/ui/"),
                pod.admin("/livez"),
                pod.admin("/metrics"),
                pod.admin("/nothing"),
                admin.send("PUT", "/livez", null))) {
            dates.add(answer.header("Date"));
        }
        try (StreamReader stream = pod.stream(FEED)) {
            dates.add(stream.response().headers().firstValue("Date").orElse(null));
        }
        for (Client port : List.of(pod, admin)) {
            dates.add(Http1.get(port, "/", "Content-Length: some").headers().get("date"));
        }
        assertThat(dates)
                .doesNotContainNull()
                .allSatisfy(date -> assertThat(ZonedDateTime.parse(date, DateTimeFormatter.RFC_1123_DATE_TIME)
                                .toInstant())
                        .isBetween(began, Instant.now()));
    }

    @Test
    void onlyABadTokenIsCalledInvalid() {
        String plain = "Bearer realm=\"feedgate\"";
        assertThat(challenge()).isEqualTo(plain);
        assertThat(challenge("X-Auth-Token", PodBuilder.tokenOf("t2"))).isEqualTo(plain);
        assertThat(challenge("X-Auth-Token", "unknown")).isEqualTo(plain + ", error=\"invalid_token\"");
        assertThat(challenge("Authorization", "Bearer unknown")).isEqualTo(plain + ", error=\"invalid_token\"");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            X-Forwarded-Proto | HTTPS                                       | https
            X-Forwarded-Proto | https, http                                 | https
            X-Forwarded-Proto | javascript                                  | http
            Forwarded         | for=192.0.2.1;proto=https                   | https
            Forwarded         | Proto="https";for=192.0.2.1, proto=http     | https
            Forwarded         | for=192.0.2.1;xproto=https                  | http
            """)
    void linksHaveTheSchemeThatATrustedProxyNames(String header, String value, String scheme) {
        assertThat(pod.get(FEED, header, value).links().get("current")).startsWith(scheme + "://");
        assertThat(pod.get(FEED).links().get("current")).startsWith("http://");
    }

    @Test
    void nobodyElseCanNameTheScheme() {
        try (TestPod wary = TestPod.on(database)
                .with("http.trustedProxies", List.of("192.0.2.0/24"))
                .start()) {
            assertThat(wary.get(FEED, "X-Forwarded-Proto", "https").links().get("current"))
                    .startsWith("http://");
        }
    }

    @Test
    void theLinkHeaderHoldsUpTo3000BytesAndTheBodyAnyLink() {
        pod.publish(TestEvent.user("t3"));
        String terms = ("(cat=" + "a".repeat(200) + ")").repeat(13);
        IntFunction<Answer> page =
                length -> pod.get(FEED + "/t3?search=(OR(cat=tid:t3)" + terms + "(cat=" + "b".repeat(length) + "))");
        int fits = 1 + 3000 - page.apply(1).header("Link").length();

        assertThat(page.apply(fits).header("Link")).hasSize(3000);
        assertThat(page.apply(fits + 1).header("Link")).isNull();
        assertThat(page.apply(fits + 1).links()).containsKey("previous");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "Connection: keep-alive\r\n"})
    void aStreamInHttp10HasNoChunksAndEndsWithItsConnection(String keepAlive) throws IOException {
        try (TcpProxy path = new TcpProxy(database.server().port());
                TestPod own = TestPod.on(database)
                        .with("database.url", database.url(path.port()))
                        .start();
                RawConnection client = new RawConnection(own.port())) {
            client.send("GET %s/t4 HTTP/1.0\r\nX-Auth-Token: %s\r\nAccept: text/event-stream\r\n%s\r\n"
                    .formatted(FEED, PodBuilder.SERVICE, keepAlive));
            assertThat(client.readHead().toLowerCase(Locale.ROOT))
                    .startsWith("http/1.0 200")
                    .contains("connection: close")
                    .doesNotContain("transfer-encoding", "content-length");
            assertThat(client.readThrough("\n\n")).isEqualTo("id: last\n\n");
            path.cut();
            assertThat(client.readToEnd()).matches("(:\n\n)*");
        }
    }

    @Test
    void thePublicPortTellsAnyoneWhetherThePodIsReady() throws IOException {
        try (TcpProxy path = new TcpProxy(database.server().port());
                TestPod own = TestPod.on(database)
                        .with("database.url", database.url(path.port()))
                        .start()) {
            Callable<Answer> probe = () -> own.send("GET", "/identity/readyz", null);
            assertThat(await().until(probe, answer -> answer.status() == 200).text())
                    .isEqualTo("ready\n");
            path.cut();
            Answer unready = await().until(probe, answer -> answer.status() == 503);
            assertThat(unready.text()).isEqualTo("no database\n");
            assertThat(unready.header("Retry-After")).isEqualTo("1");
        }
    }

    private static String challenge(String... headers) {
        return pod.send("GET", FEED + "/t1", null, headers).expect(401).header("WWW-Authenticate");
    }
}
