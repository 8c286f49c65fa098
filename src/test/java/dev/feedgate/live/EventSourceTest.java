package dev.feedgate.live;

import static dev.feedgate.support.Client.FEED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.feedgate.support.Answer;
import dev.feedgate.support.PodBuilder;
import dev.feedgate.support.RawConnection;
import dev.feedgate.support.TcpProxy;
import dev.feedgate.support.TestDatabase;
import dev.feedgate.support.TestPod;
import java.io.IOException;
import java.util.Map;
import java.util.UUID;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** {@code client=eventsource}, on the wire. {@code EventSourceLibraryTest} has the real libraries. */
class EventSourceTest {
    private static final String STREAM = "text/event-stream";
    private static final String SUITED = FEED + "/t1?client=eventsource";
    private static final TestDatabase database = TestDatabase.create();

    @AutoClose
    private static final TestPod pod = TestPod.on(database)
            .with("limits.tenantRead", Map.of("perSecond", 0.01, "burst", 1))
            .start();

    @ParameterizedTest
    @CsvSource({
        "client=eventsource, event: position|id: last|data: {}||",
        "client=other, id: last||",
        "client=%zz, id: last||"
    })
    void theOpeningFrameHasDataOnlyOnRequest(String query, String frame) throws IOException {
        try (RawConnection client = new RawConnection(pod.port()).get(FEED + "/t1?" + query, STREAM)) {
            client.readHead();
            client.readThrough("\r\n");
            assertThat(client.readThrough("\n\n")).isEqualTo(frame.replace('|', '\n'));
        }
    }

    @Test
    void a429IsAStreamThatSaysWhenToRetryButOnlyForAnEventSource() {
        String token = PodBuilder.tokenOf("t1");
        pod.get(SUITED, "X-Auth-Token", token).expect(200);

        Answer answer = pod.get(SUITED, "X-Auth-Token", token, "Accept", STREAM).expect(200);

        assertThat(answer.header("Content-Type")).startsWith(STREAM);
        assertThat(answer.text()).matches("retry: (\\d+)000\n: the rate limit .* try again in \\1 s\n\n");
        await().until(() -> pod.metric("feedgate_http_requests_seconds_count", "status=\"429\"") == 1);
        pod.get(SUITED, "X-Auth-Token", token).error(429);
        pod.get(FEED + "/t1", "X-Auth-Token", token, "Accept", STREAM).error(429);
    }

    @Test
    void whatARetryCannotCureKeepsItsStatus() {
        pod.get(SUITED + "&search=(", "Accept", STREAM).error(400);
        pod.get(SUITED, "X-Auth-Token", "unknown", "Accept", STREAM).error(401);
        pod.get(SUITED + "&marker=" + UUID.randomUUID(), "Accept", STREAM).error(404);
    }

    @Test
    void aPodWithoutItsDatabaseOrWithoutRoomSaysWhenToRetry() throws IOException {
        try (TcpProxy path = new TcpProxy(database.server().port())) {
            path.cut();
            try (TestPod lost = TestPod.on(database)
                            .with("database.url", database.url(path.port()))
                            .with("http.maxConnections", 1)
                            .launch();
                    RawConnection only = new RawConnection(lost.port()).get(SUITED, STREAM)) {
                assertThat(only.readHead()).startsWith("HTTP/1.1 200");
                assertThat(only.readThrough("\n\n")).matches("retry: 1000\n: .*database.*\n\n");
                assertThat(lost.get(SUITED, "Accept", STREAM).expect(200).text())
                        .startsWith("retry: 1000\n: this pod has too many connections");
            }
        }
    }
}
