package dev.feedgate.live;

import static dev.feedgate.support.Client.FEED;
import static org.assertj.core.api.Assertions.assertThat;

import dev.feedgate.support.Answer;
import dev.feedgate.support.PodBuilder;
import dev.feedgate.support.TestEvent;
import dev.feedgate.support.TestPod;
import dev.feedgate.support.Traffic;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Every reader sees every acknowledged entry once and in one order, whichever pod answers. */
class PromiseTest {
    @ParameterizedTest(name = "notifications: {0}")
    @ValueSource(booleans = {true, false})
    void readersThatChangePodsSeeWhatWasAcknowledged(boolean notifications) {
        PodBuilder settings = TestPod.onNewDatabase().with("database.notifications", notifications);
        try (TestPod one = settings.start();
                TestPod other = settings.start();
                Traffic traffic = new Traffic(List.of(one, other), false)) {
            traffic.awaitMore(800);
            traffic.verify();
        }
    }

    @Test
    void anEntryIsReadableAtOnceOnItsPodAndIsAKnownMarkerOnAnyOther() {
        PodBuilder settings =
                TestPod.onNewDatabase().with("database.notifications", false).with("database.checkEvery", "500ms");
        try (TestPod one = settings.start();
                TestPod other = settings.start()) {
            for (int round = 0; round < 20; round++) {
                TestEvent event = TestEvent.user("t1");
                one.get(FEED + "/t1").expect(200);
                other.get(FEED + "/t1?marker=" + event.id()).expect(404);

                one.publish(event);

                assertThat(one.get(FEED + "/t1").ids()).startsWith(event.id());
                assertThat(other.get(FEED + "/t1?marker=" + event.id()).ids()).isEmpty();
            }
        }
    }

    @Test
    void aReaderThatHasCaughtUpPollsWithoutAQuery() {
        try (TestPod pod = TestPod.onNewDatabase().start()) {
            pod.publish(TestEvent.user("t1"));
            String next = pod.get(FEED + "/t1?marker=last").links().get("previous");
            double before = pod.metric("feedgate_page_reads_total", "result=\"miss\"");
            pod.publish(TestEvent.user("t2"));

            assertThat(pod.get(next).ids()).isEmpty();
            List<String> later = pod.publish(TestEvent.user("t1"));
            assertThat(pod.get(next).ids()).isEqualTo(later);
            assertThat(pod.metric("feedgate_page_reads_total", "result=\"miss\""))
                    .isEqualTo(before);
        }
    }

    @Test
    void podsGiveTheSameBytes() {
        PodBuilder settings = TestPod.onNewDatabase().with("http.publicUrl", "https://feeds.example.com");
        try (TestPod one = settings.start();
                TestPod other = settings.start()) {
            one.publishBatch(TestEvent.users("t1", 30));
            Answer first = one.get(FEED + "/t1");
            Answer second = other.get(FEED + "/t1");
            assertThat(second.text()).isEqualTo(first.text());
            assertThat(second.header("ETag")).isEqualTo(first.header("ETag"));
        }
    }
}
