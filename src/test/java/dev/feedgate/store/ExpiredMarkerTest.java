package dev.feedgate.store;

import static dev.feedgate.support.Client.FEED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.feedgate.support.Answer;
import dev.feedgate.support.StreamReader;
import dev.feedgate.support.TestDatabase;
import dev.feedgate.support.TestEvent;
import dev.feedgate.support.TestPod;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The newest entry that a feed has lost stays good as a marker, so a reader that keeps up never gets 404. */
class ExpiredMarkerTest {
    private final TestDatabase database = TestDatabase.create();

    @AutoClose
    private final TestPod pod = TestPod.on(database).start();

    @ParameterizedTest
    @ValueSource(strings = {FEED, FEED + "/t1"})
    void theNewestLostEntryStaysAMarkerUntilAnotherIsLost(String feed) throws IOException {
        List<String> ids = pod.publish(TestEvent.user("t1"), TestEvent.user("t1"));
        String caughtUp = feed + "?marker=" + ids.get(1);
        pod.get(caughtUp).expect(200);
        expireThrough(2);

        assertThat(pod.get(caughtUp).ids()).isEmpty();
        assertThat(pod.get(feed + "?marker=" + ids.get(0)).error(404)).contains("marker=last");
        pod.get(caughtUp + "&direction=backward").error(404);
        pod.get(feed + "/entries/" + ids.get(1)).error(404);
        pod.get(FEED + "/t2?marker=" + ids.get(1)).error(404);

        try (StreamReader stream = pod.stream(feed, "Last-Event-ID", ids.get(1));
                TestPod started = TestPod.on(database).start()) {
            CompletableFuture<Answer> poll = pod.getAsync(caughtUp + "&wait=30");
            List<String> later = pod.publish(TestEvent.user("t1"));
            assertThat(stream.ids(1)).isEqualTo(later);
            assertThat(poll.join().ids()).isEqualTo(later);
            assertThat(poll.join().links()).doesNotContainKey("next");
            assertThat(started.get(caughtUp).ids()).isEqualTo(later);
        }

        pod.get(caughtUp).expect(200);
        expireThrough(3);
        pod.get(caughtUp).error(404);
    }

    @Test
    void whatOtherFeedsLoseChangesNothing() {
        String marker = pod.publish(TestEvent.user("t1"), TestEvent.user("t2")).get(0);
        expireThrough(2);
        assertThat(pod.get(FEED + "/t1?marker=" + marker).ids()).isEmpty();
        pod.get(FEED + "?marker=" + marker).error(404);
    }

    @Test
    void aSearchLosesItsMarkerWithTheNextEntryWhetherThatMatchesOrNot() {
        String marker = pod.publish(TestEvent.user("t1").withCategories("rare"), TestEvent.user("t1"))
                .get(0);
        String search = FEED + "/t1?search=(cat=rare)&marker=" + marker;
        expireThrough(1);
        assertThat(pod.get(search).ids()).isEmpty();
        expireThrough(2);
        pod.get(search).error(404);
    }

    private void expireThrough(int position) {
        String id = database.value("SELECT id FROM entry WHERE position = " + position);
        pod.get(FEED + "/entries/" + id).expect(200);
        database.expireThrough(position);
        await().until(() -> pod.get(FEED + "/entries/" + id).status() == 404);
    }
}
