package dev.feedgate.warmup;

import static dev.feedgate.support.Client.FEED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.feedgate.support.LogCapture;
import dev.feedgate.support.PodBuilder;
import dev.feedgate.support.TestDatabase;
import dev.feedgate.support.TestEvent;
import dev.feedgate.support.TestIssuer;
import dev.feedgate.support.TestPod;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class WarmUpTest {
    private final TestDatabase database = TestDatabase.create();

    @AutoClose
    private final TestIssuer issuer = new TestIssuer();

    @AutoClose
    private final LogCapture log = new LogCapture();

    @Test
    void aPodIsUnreadyWhileItExercisesItselfAndThatLeavesNoTrace() {
        List<String> ids;
        try (TestPod first = TestPod.on(database).start()) {
            ids = first.publishBatch(TestEvent.users("t1", 30));
        }
        long before = pageQueries();
        PodBuilder pods = issuer.trustedBy(TestPod.on(database)).with("log.access", true);
        try (TestPod pod = pods.with("http.warmUp", "10m").start()) {
            await().atMost(Duration.ofSeconds(60)).until(() -> pageQueries() > before);

            if (log.containing("Warmed up").isEmpty()) {
                assertThat(pod.admin("/readyz").expect(503).text()).contains("warming up");
            }
            for (String trace : List.of(
                    "http_requests_seconds_count",
                    "http_connections",
                    "page_reads_total",
                    "checks_total",
                    "rate_buckets")) {
                assertThat(pod.metric("feedgate_" + trace)).as(trace).isZero();
            }
            assertThat(log.containing("warm-up")).isEmpty();
            assertThat(database.value("SELECT count(*) FROM rate_bucket WHERE name LIKE '%warm%'"))
                    .isEqualTo("0");
            pod.send("GET", "/identity/check/warm-up", null).error(404);
            assertThat(pod.history(FEED)).isEqualTo(ids);
        }
    }

    @Test
    void itTurnsReadyWhenTheTimeIsUp() {
        try (TestPod pod = TestPod.on(database).with("http.warmUp", "1s").start()) {
            pod.awaitReady();
            pod.get(FEED).expect(200);
        }
    }

    private long pageQueries() {
        return Long.parseLong(
                database.value("SELECT idx_scan FROM pg_stat_user_tables WHERE relname = 'tenant_entry'"));
    }
}
