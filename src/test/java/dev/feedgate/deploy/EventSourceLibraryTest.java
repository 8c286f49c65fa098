package dev.feedgate.deploy;

import static dev.feedgate.support.Client.FEED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.feedgate.support.PodBuilder;
import dev.feedgate.support.Program;
import dev.feedgate.support.StreamReader;
import dev.feedgate.support.TcpProxy;
import dev.feedgate.support.TestEvent;
import dev.feedgate.support.TestPod;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Versions 3 and 4 of npm's {@code eventsource}, which ignore a frame without data and give up on a 429. */
class EventSourceLibraryTest {
    private static final List<String> LIBRARIES = List.of("eventsource3", "eventsource4");

    @TempDir
    Path scratch;

    @Test
    void theyMissNothingOverABrokenConnectionAndARefusal() throws IOException {
        Tools.installNpmProject(Path.of("src/test/eventsource"), scratch);
        try (TestPod pod = TestPod.onNewDatabase()
                        .with("waiting.maxPerPrincipal", 2)
                        .start();
                TcpProxy path = new TcpProxy(pod.port());
                Program reader = Tools.start(
                        scratch,
                        Tools.command(
                                "node",
                                "reader.js",
                                "http://127.0.0.1:" + path.port() + FEED + "?client=eventsource",
                                PodBuilder.SERVICE))) {
            awaitFromEach(reader, "position last", 1);

            path.cut();
            await().until(() -> pod.metric("feedgate_waiting_readers") == 0);
            String missed = pod.publish(TestEvent.user("t1")).get(0);
            try (StreamReader one = pod.stream(FEED);
                    StreamReader other = pod.stream(FEED)) {
                assertThat(List.of(one.next().id(), other.next().id())).containsOnly(missed);
                path.restore();
                awaitFromEach(reader, "open", 2);
                assertThat(reader.out()).doesNotContain(missed);
            }

            awaitFromEach(reader, "entry " + missed, 1);
        }
    }

    private static void awaitFromEach(Program reader, String line, int times) {
        await().atMost(Duration.ofSeconds(60))
                .untilAsserted(() -> assertThat(LIBRARIES)
                        .as(reader.out() + reader.err())
                        .allMatch(library -> reader.out()
                                        .lines()
                                        .filter((library + " " + line)::equals)
                                        .count()
                                >= times));
    }
}
