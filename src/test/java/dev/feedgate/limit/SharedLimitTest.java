package dev.feedgate.limit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.awaitility.Awaitility.await;

import dev.feedgate.support.Answer;
import dev.feedgate.support.Client;
import dev.feedgate.support.PodBuilder;
import dev.feedgate.support.TcpProxy;
import dev.feedgate.support.TestDatabase;
import dev.feedgate.support.TestEvent;
import dev.feedgate.support.TestPod;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** Three real pods and their ledger. The reads ask for the catalog, which is counted but needs no database. */
class SharedLimitTest {
    private static final int RATE = 10;
    private static final int BURST = 20;
    private static final TestDatabase DATABASE = TestDatabase.create();

    @AutoClose
    private static final TestPod FIRST = limited().start();

    @AutoClose
    private static final TestPod SECOND = limited().start();

    @AutoClose
    private static final TestPod THIRD = limited().start();

    @Test
    void aClientGetsItsLimitSpreadOrNotAndThenLeavesNothingBehind() {
        List<TestPod> pods = List.of(FIRST, SECOND, THIRD);
        pods.forEach(pod -> catalog(pod, "t3").expect(200));
        CompletableFuture<Double> onOnePod = CompletableFuture.supplyAsync(() -> shareOfLimit("t1", List.of(FIRST)));
        assertThat(shareOfLimit("t2", pods)).isCloseTo(1, withinPercentage(15));
        assertThat(onOnePod.join()).isCloseTo(1, withinPercentage(15));

        String rows = "SELECT count(*) FROM rate_bucket WHERE name ~ ':t[12]$'";
        assertThat(DATABASE.value(rows)).isEqualTo("2");
        double buckets = SECOND.metric("feedgate_rate_buckets");
        // Spares the test the seconds for which a full bucket's row is kept.
        await().atMost(Duration.ofSeconds(30)).until(() -> {
            DATABASE.execute("UPDATE rate_bucket SET full_at = full_at - interval '1 s' WHERE name ~ ':t[12]$'");
            return DATABASE.value(rows).equals("0") && SECOND.metric("feedgate_rate_buckets") < buckets;
        });
    }

    @Test
    void aPodThatNeverMetAClientKnowsItsDebtAndKeepsItWithoutTheDatabase() throws IOException {
        FIRST.publishBatch(TestEvent.users("t9", 3));
        await().until(() -> "1".equals(DATABASE.value("SELECT count(*) FROM rate_bucket WHERE name LIKE 'publish %'")));
        try (TcpProxy path = new TcpProxy(DATABASE.server().port());
                TestPod late = limited()
                        .with("database.url", DATABASE.url(path.port()))
                        .start()) {
            // A batch over the burst costs nothing, and its answer shows the bucket.
            String tooLarge = TestEvent.jsonBatch(TestEvent.users("t9", 6));
            await().until(() -> late.post(Client.JSON, tooLarge)
                    .header("RateLimit-Remaining")
                    .equals("2"));

            path.cut();
            await().until(() -> late.metric("feedgate_database_up") == 0);

            late.post(TestEvent.user("t9")).expect(503);
            late.post(TestEvent.user("t9")).expect(503);
            late.post(TestEvent.user("t9")).expect(429);
        }
    }

    /** Asks for 10 s, and compares what it got with what the time that really passed allows. */
    private static double shareOfLimit(String tenant, List<TestPod> pods) {
        long began = System.nanoTime();
        double seconds = 0;
        int allowed = 0;
        for (int sent = 0; seconds < 10; sent++) {
            int status = catalog(pods.get(sent % pods.size()), tenant).status();
            assertThat(status).isIn(200, 429);
            allowed += status == 200 ? 1 : 0;
            seconds = (System.nanoTime() - began) / 1e9;
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(10));
        }
        return allowed / (BURST + RATE * seconds);
    }

    private static Answer catalog(TestPod pod, String tenant) {
        return pod.get("/" + tenant, "X-Auth-Token", PodBuilder.tokenOf(tenant));
    }

    private static PodBuilder limited() {
        return TestPod.on(DATABASE)
                .with("limits.tenantRead", Map.of("perSecond", RATE, "burst", BURST))
                .with("limits.publish", Map.of("perSecond", 0.001, "burst", 5));
    }
}
