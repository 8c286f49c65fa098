package dev.feedgate.faults;

import static dev.feedgate.support.Client.FEED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.feedgate.support.Answer;
import dev.feedgate.support.ProcessPod;
import dev.feedgate.support.StreamReader;
import dev.feedgate.support.TcpProxy;
import dev.feedgate.support.TestDatabase;
import dev.feedgate.support.TestEvent;
import dev.feedgate.support.TestPod;
import dev.feedgate.support.Traffic;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A pod is frozen, killed or told to stop. */
class PodFaultTest {
    private final TestDatabase database = TestDatabase.create();

    @TempDir
    private Path folder;

    @Test
    void aPodThatFreezesInTheMiddleOfAWriteKeepsNoLock() throws IOException, SQLException {
        try (ProcessPod frozen =
                        TestPod.on(database).with("database.timeout", "30s").spawn(folder);
                TestPod other = TestPod.on(database).start()) {
            TestEvent caught = TestEvent.user("t1");
            CompletableFuture<Answer> answer;
            try (HeldLog held = new HeldLog(database)) {
                answer = frozen.postAsync(caught);
                held.awaitWriter();
                frozen.program().signal("STOP");
            }
            List<String> meanwhile;
            try {
                meanwhile = other.publish(TestEvent.user("t1"));
            } finally {
                frozen.program().signal("CONT");
            }
            answer.join().expect(201);
            await().until(() -> frozen.get(FEED).ids().size() == 2);
            assertThat(frozen.history(FEED))
                    .containsExactlyInAnyOrder(caught.id(), meanwhile.get(0))
                    .isEqualTo(other.history(FEED));
        }
    }

    @Test
    void aPodThatWasFrozenDoesNotBlameItsDatabase() throws IOException, InterruptedException {
        try (TcpProxy path = new TcpProxy(database.server().port());
                ProcessPod pod = TestPod.on(database)
                        .with("database.url", database.url(path.port()))
                        .with("database.timeout", "2s")
                        .spawn(folder)) {
            CompletableFuture<Answer> poll = pod.getAsync(FEED + "/t1?wait=60");
            await().until(() -> pod.metric("feedgate_waiting_readers") == 1);
            path.delayAnswers(Duration.ofMillis(100));
            pod.program().signal("STOP");
            try {
                Thread.sleep(3000);
            } finally {
                pod.program().signal("CONT");
            }

            assertThat(pod.publish(TestEvent.user("t1"))).isEqualTo(poll.join().ids());
            assertThat(pod.program().out()).doesNotContain("is failing");
        }
    }

    @Test
    void aPodThatIsKilledUnderLoadLosesNobodyAnything() throws IOException {
        try (TestPod survivor = TestPod.on(database).start();
                ProcessPod victim = TestPod.on(database).spawn(folder);
                Traffic traffic = new Traffic(List.of(survivor, victim), true)) {
            traffic.awaitMore(200);
            victim.program().process().destroyForcibly();
            traffic.awaitMore(100);
            traffic.verify();
        }
    }

    @Test
    void sigtermDrainsInOrder() throws IOException, SQLException {
        try (ProcessPod pod = TestPod.on(database)
                        .with("http.drainDelay", "5s")
                        .with("database.timeout", "30s")
                        .spawn(folder);
                StreamReader stream = pod.stream(FEED + "/t1")) {
            stream.next();
            CompletableFuture<Answer> poll = pod.getAsync(FEED + "/t1?wait=60");
            await().until(() -> pod.metric("feedgate_waiting_readers") == 2);
            CompletableFuture<Answer> inFlight;
            try (HeldLog held = new HeldLog(database)) {
                inFlight = pod.postAsync(TestEvent.user("t2"));
                held.awaitWriter();

                pod.program().process().destroy();
                await().until(() -> pod.admin("/readyz").status() == 503);
                pod.admin("/livez").expect(200);
                assertThat(pod.get(FEED).expect(200).header("Connection")).isEqualTo("close");

                assertThat(poll.join().ids()).isEmpty();
                assertThat(stream.next()).isNull();
            }
            inFlight.join().expect(201);
            assertThat(pod.program().awaitExit()).isZero();
            assertThat(pod.program().out()).doesNotContain("WARN", "ERROR");
        }
    }
}
