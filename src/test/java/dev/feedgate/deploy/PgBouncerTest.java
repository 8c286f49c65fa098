package dev.feedgate.deploy;

import static dev.feedgate.support.Client.FEED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.feedgate.support.Answer;
import dev.feedgate.support.PodBuilder;
import dev.feedgate.support.StreamReader;
import dev.feedgate.support.TestDatabase;
import dev.feedgate.support.TestEvent;
import dev.feedgate.support.TestPod;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class PgBouncerTest {
    /** In transaction mode the pool is so small that every pod's statements move between server connections. */
    enum Mode {
        SESSION("pool_mode = session"),
        TRANSACTION("pool_mode = transaction\ndefault_pool_size = 3");

        private final String settings;

        Mode(String settings) {
            this.settings = settings;
        }
    }

    @TempDir
    Path folder;

    private final TestDatabase database = TestDatabase.create();

    @ParameterizedTest
    @EnumSource
    void twoPodsMigratePublishSearchAndStream(Mode mode) throws Exception {
        try (PgBouncer pooler = PgBouncer.before(database, folder, mode.settings);
                TestPod one = through(pooler, mode).launch();
                TestPod two = through(pooler, mode).start()) {
            one.awaitReady();
            try (StreamReader stream = two.stream(FEED + "/t1?marker=last")) {
                List<TestEvent> events = TestEvent.users("t1", 60);
                List<CompletableFuture<Answer>> writes = new ArrayList<>();
                List<CompletableFuture<Answer>> reads = new ArrayList<>();
                for (int i = 0; i < events.size(); i++) {
                    TestPod pod = i % 2 == 0 ? one : two;
                    writes.add(pod.postAsync(events.get(i)));
                    reads.add(pod.getAsync(FEED + "/t1?limit=" + (i + 1)));
                    reads.add(pod.getAsync(FEED + "?search=(cat=tid:t1)&limit=" + (i + 1)));
                }
                writes.forEach(write -> write.join().expect(201));
                reads.forEach(read -> read.join().expect(200));

                List<String> order = stream.ids(events.size());
                assertThat(order)
                        .containsExactlyInAnyOrderElementsOf(
                                events.stream().map(TestEvent::id).toList());
                await().untilAsserted(() -> assertThat(one.history(FEED)).isEqualTo(order));
                one.post(events.get(0)).expect(409);
                one.get(FEED + "/entries/" + order.get(0)).expect(200);
                assertThat(one.get(FEED + "?startingAt=2020-01-01T00:00:00Z&limit=1")
                                .ids())
                        .containsExactly(order.get(0));

                List<String> batch = one.publishBatch(TestEvent.users("t1", 200));
                assertThat(stream.ids(batch.size())).isEqualTo(batch);
            }
        }
    }

    @ParameterizedTest
    @EnumSource
    void retentionAndSharedLimitsReachTheDatabase(Mode mode) throws Exception {
        try (PgBouncer pooler = PgBouncer.before(database, folder, mode.settings);
                TestPod pod = through(pooler, mode)
                        .with("feed.retention", "1s")
                        .with("limits.publish", Map.of("perSecond", 0.01, "burst", 10))
                        .start()) {
            pod.publish(TestEvent.user("t1"));

            await().atMost(Duration.ofSeconds(30)).untilAsserted(() -> {
                assertThat(database.value("SELECT removed_through FROM log_head"))
                        .isEqualTo("1");
                assertThat(database.value("SELECT count(*) FROM rate_bucket")).isEqualTo("1");
            });
        }
    }

    @ParameterizedTest
    @EnumSource
    void aPodOutlivesARestartOfThePooler(Mode mode) throws Exception {
        try (PgBouncer first = PgBouncer.before(database, folder, mode.settings);
                TestPod pod = through(first, mode).start()) {
            TestEvent before = TestEvent.user("t1");
            TestEvent after = TestEvent.user("t1");
            pod.publish(before);

            first.program().process().destroyForcibly();
            first.program().awaitExit();
            pod.post(after).expect(503);

            try (PgBouncer second = PgBouncer.before(database, folder, first.port(), mode.settings)) {
                await().atMost(Duration.ofSeconds(30))
                        .until(() -> pod.post(after).status() != 503);
                assertThat(pod.history(FEED)).as(() -> second.program().err()).containsExactly(before.id(), after.id());
            }
        }
    }

    private PodBuilder through(PgBouncer pooler, Mode mode) {
        return TestPod.on(database)
                .with("database.url", pooler.url())
                .with("database.transactionPooling", mode == Mode.TRANSACTION);
    }
}
