package dev.feedgate.store;

import static dev.feedgate.support.Client.FEED;
import static dev.feedgate.support.Client.JSON;
import static dev.feedgate.support.Client.XML;
import static org.assertj.core.api.Assertions.assertThat;

import dev.feedgate.support.TestEvent;
import dev.feedgate.support.TestPod;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** A retry is told from an id that is used again for another event. */
class DuplicatesTest {
    @AutoClose
    private static final TestPod POD = TestPod.onNewDatabase().start();

    @Test
    void theSameEventInAnotherSpellingIsARetry() {
        TestEvent event = TestEvent.user("t1");
        String served = POD.post(event).expect(201).text();

        event.with("eventTime", "2025-03-04T06:06:07+01:00")
                .with("region", "GLOBAL")
                .withCategories("extra");
        assertThat(POD.post(XML, event.xml()).error(409)).doesNotContain("differs");
        assertThat(POD.post(JSON, served).error(409)).doesNotContain("differs");
        event.with("region", null).withCategories("type:cloudidentity.user.user.suspend");
        assertThat(POD.post(event).error(409)).doesNotContain("differs");
    }

    @Test
    void anotherEventUnderAStoredIdDiffersAndChangesNothing() {
        TestEvent event = TestEvent.user("t1");
        String stored = POD.post(event).expect(201).text();

        assertThat(POD.post(event.withProduct("displayName", "Other")).error(409))
                .contains("differs");
        assertThat(POD.get(FEED + "/entries/" + event.id()).text()).isEqualTo(stored);
    }

    @Test
    void aBatchMarksEachEntryThatDiffersFromTheStoreOrFromAnEarlierOneOfItsOwn() {
        List<TestEvent> batch = new ArrayList<>(TestEvent.users("t1", 120));
        POD.publishBatch(batch);
        batch.get(110).with("resourceId", "another");
        TestEvent fresh = TestEvent.user("t1");
        batch.addAll(List.of(fresh, fresh, TestEvent.user("t2").with("id", fresh.id())));

        JsonArray results =
                POD.post(JSON, TestEvent.jsonBatch(batch)).expect(200).json().getJsonArray("results");

        assertThat(IntStream.range(0, results.size())
                        .filter(i -> results.getJsonObject(i).containsKey("differs")))
                .containsExactly(110, 122);
        assertThat(results.getJsonObject(122))
                .isEqualTo(JsonObject.of("id", fresh.id(), "status", 409, "differs", true));
    }
}
