package dev.feedgate.store;

import static dev.feedgate.support.Client.FEED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.feedgate.support.PodBuilder;
import dev.feedgate.support.RawConnection;
import dev.feedgate.support.StreamReader;
import dev.feedgate.support.TestDatabase;
import dev.feedgate.support.TestEvent;
import dev.feedgate.support.TestPod;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class RetentionTest {
    private final TestDatabase database = TestDatabase.create();

    /** It removes nothing itself within a test, so what it shows it has learnt from the log. */
    @AutoClose
    private final TestPod pod = TestPod.on(database).start();

    @Test
    void expiredEntriesLeaveCachedPages() {
        List<String> ids = pod.publish(TestEvent.user("t1"), TestEvent.user("t1"), TestEvent.user("t1"));
        String afterFirst = FEED + "/t1?limit=1&marker=" + ids.get(0);
        String entry = FEED + "/t1/entries/" + ids.get(0);
        String upToSecond = FEED + "/t1?limit=1&direction=backward&marker=" + ids.get(1);
        Stream.of(afterFirst, entry, upToSecond, FEED + "/t1", FEED + "/t1?marker=last")
                .forEach(url -> pod.get(url).expect(200));

        database.expireThrough(1);

        await().until(() -> pod.get(FEED + "/t1").ids().size() == 2);
        assertThat(pod.get(afterFirst).links()).doesNotContainKey("next");
        pod.get(entry).error(404);
        assertThat(pod.get(upToSecond).links()).doesNotContainKey("next");
        assertThat(pod.get(FEED + "/t1?marker=last").ids()).containsExactly(ids.get(2), ids.get(1));
    }

    @Test
    void severalPodsRemoveABacklogInBatchesAndLeaveTheRest() {
        for (int batch = 0; batch < 3; batch++) {
            pod.publishBatch(TestEvent.users("t" + batch, 900));
        }
        // Entries stamped from now on are never old enough.
        database.execute("UPDATE log_head SET published = now() + interval '1 day'");
        List<String> kept = pod.publish(TestEvent.user("t1"));

        PodBuilder brief = TestPod.on(database).with("feed.retention", "200ms");
        try (TestPod one = brief.start();
                TestPod other = brief.start()) {
            await().atMost(Duration.ofSeconds(30))
                    .until(() -> one.metric("feedgate_expired_entries_total")
                                    + other.metric("feedgate_expired_entries_total")
                            == 2700);
        }
        await().until(() -> pod.history(FEED).equals(kept));
        assertThat(database.value("SELECT count(*) FROM tenant_entry")).isEqualTo("1");
    }

    @Test
    void aStreamThatHasSeenEverythingOutlivesItsLastEntry() throws IOException {
        pod.publish(TestEvent.user("t1"));
        try (StreamReader stream = pod.stream(FEED + "/t1?marker=last")) {
            stream.ids(1);
            pod.publish(TestEvent.user("t2"), TestEvent.user("t2"));
            await().until(() -> pod.metric("feedgate_log_behind_entries") == 0
                    && pod.history(FEED).size() == 3);
            database.expireThrough(2);
            await().until(() -> pod.history(FEED).size() == 1);

            List<String> later = pod.publish(TestEvent.user("t1"));
            assertThat(stream.ids(1)).isEqualTo(later);
        }
    }

    @Test
    void aStreamThatRetentionOvertakesEndsRatherThanSkips() throws IOException {
        String roles = "role-with-a-long-name ".repeat(300);
        List<String> ids =
                pod.publishBatch(Stream.generate(() -> TestEvent.user("t1").withProduct("roles", roles))
                        .limit(500)
                        .toList());
        try (RawConnection slow = new RawConnection(pod.port()).get(FEED + "/t1?marker=last", "text/event-stream")) {
            slow.readHead();
            database.expireThrough(450);
            await().until(() -> pod.get(FEED + "/entries/" + ids.get(0)).status() == 404);

            List<String> seen = Pattern.compile("(?m)^id: (.*)")
                    .matcher(slow.readThrough("\r\n0\r\n\r\n"))
                    .results()
                    .map(match -> match.group(1))
                    .toList();
            assertThat(seen).hasSizeBetween(1, 449).isEqualTo(ids.subList(0, seen.size()));
        }
    }
}
