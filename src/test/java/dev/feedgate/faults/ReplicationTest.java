package dev.feedgate.faults;

import static dev.feedgate.support.Client.FEED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.feedgate.support.LogCapture;
import dev.feedgate.support.PodBuilder;
import dev.feedgate.support.TcpProxy;
import dev.feedgate.support.TestEvent;
import dev.feedgate.support.TestPod;
import dev.feedgate.support.TestServer;
import dev.feedgate.support.Traffic;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.awaitility.core.ConditionFactory;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A primary, a standby that streams from it, and one address that the pods know them by. */
class ReplicationTest {
    private static final String RESET = "behind what this pod has seen";

    @AutoClose
    private final TcpProxy address = new TcpProxy(0);

    @AutoClose
    private final TcpProxy replicationLink = new TcpProxy(0);

    @AutoClose
    private final LogCapture log = new LogCapture();

    @AutoClose
    private TestServer primary;

    @AutoClose
    private TestServer standby;

    private PodBuilder pods;

    @BeforeEach
    void replicate(@TempDir Path one, @TempDir Path other) throws IOException {
        primary = new TestServer(one);
        standby = primary.replicate(other, replicationLink);
        address.redirect(primary.port());
        pods = TestPod.on(primary.database())
                .with("database.url", primary.database().url(address.port()))
                .with("database.timeout", "1500ms");
    }

    @Test
    void promotingASynchronousStandbyLosesNobodyAnything() throws IOException {
        makeSynchronous();
        try (TestPod one = pods.start();
                TestPod other = pods.start();
                Traffic traffic = new Traffic(List.of(one, other), true)) {
            traffic.awaitMore(100);
            primary.crash();
            address.redirect(standby.port());
            promote();

            traffic.awaitMore(100);
            traffic.verify();
            assertThat(log.containing(RESET)).isEmpty();
        }
    }

    @Test
    void whatASynchronousStandbyLacksIsNeitherAcknowledgedNorShown() {
        makeSynchronous();
        try (TestPod pod = pods.start()) {
            TestEvent event = TestEvent.user("t1");
            replicationLink.cut();

            pod.post(event).error(503);
            pod.post(event).error(503);
            assertThat(primary.database().value("SELECT count(*) FROM pg_stat_activity WHERE wait_event = 'SyncRep'"))
                    .isNotEqualTo("0");
            pod.awaitReady();
            assertThat(pod.history(FEED + "/t1")).isEmpty();

            replicationLink.restore();
            patiently().until(() -> pod.post(event).status() == 409);
            patiently().until(() -> pod.history(FEED + "/t1").equals(List.of(event.id())));
        }
    }

    /** PostgreSQL shows a waiting commit once it has restarted, and also once it has recovered from a crashed backend. */
    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void afterARecoveryNothingIsShownUntilTheStandbyHasIt(boolean wholeServer) throws IOException {
        makeSynchronous();
        try (TestPod pod = pods.start()) {
            String safe = pod.publish(TestEvent.user("t1")).get(0);
            TestEvent waiting = TestEvent.user("t1");
            replicationLink.cut();
            pod.post(waiting).error(503);

            if (wholeServer) {
                primary.crash();
                primary.startAsPrimary();
                address.redirect(primary.port());
                replicationLink.redirect(primary.port());
            } else {
                primary.database().follower().destroyForcibly();
            }
            patiently()
                    .ignoreExceptions()
                    .until(() -> primary.database().value("SELECT count(*) FROM entry"), "2"::equals);
            try (TestPod starting = pods.launch()) {
                patiently()
                        .until(() -> !log.containing("synchronous standby away").isEmpty());
                for (TestPod each : List.of(pod, starting)) {
                    each.get(FEED + "/t1?marker=" + safe).error(503);
                    each.get(FEED + "/entries/" + waiting.id()).error(503);
                    each.post(waiting).error(503);
                }
            }

            replicationLink.restore();
            patiently().until(() -> pod.post(waiting).status() == 409);
            assertThat(pod.history(FEED + "/t1")).containsExactly(safe, waiting.id());
        }
    }

    @Test
    void aLaggingStandbyIsNotReadAndItsPromotionVoidsWhatThePodHasCached() throws IOException {
        try (TestPod pod = pods.start()) {
            String kept = pod.publish(TestEvent.user("t1")).get(0);
            patiently()
                    .ignoreExceptions()
                    .until(() -> standby.database().value("SELECT count(*) FROM entry"), "1"::equals);
            replicationLink.cut();
            String lost = pod.publish(TestEvent.user("t1")).get(0);
            assertThat(pod.history(FEED + "/t1")).containsExactly(kept, lost);

            primary.crash();
            address.redirect(standby.port());
            try (TestPod starting = pods.launch()) {
                patiently().until(() -> !log.containing("is a standby").isEmpty());
                starting.get(FEED + "/t1").error(503);
            }
            patiently().until(() -> pod.admin("/readyz").status() == 503);
            pod.get(FEED + "/t1").error(503);

            promote();
            patiently().until(() -> !log.containing(RESET).isEmpty());
            pod.awaitReady();
            String later = pod.publish(TestEvent.user("t1")).get(0);
            assertThat(pod.history(FEED + "/t1")).containsExactly(kept, later);
            pod.get(FEED + "/t1?marker=" + lost).error(404);
        }
    }

    private void makeSynchronous() {
        primary.database().execute("ALTER SYSTEM SET synchronous_standby_names = '*'");
        primary.database().execute("SELECT pg_reload_conf()");
        patiently()
                .until(
                        () -> primary.database()
                                .value("SELECT sync_state FROM pg_stat_replication WHERE state = 'streaming'"),
                        "sync"::equals);
    }

    private void promote() {
        assertThat(standby.database().value("SELECT pg_promote()")).isEqualTo("t");
    }

    private static ConditionFactory patiently() {
        return await().atMost(Duration.ofSeconds(30));
    }
}
