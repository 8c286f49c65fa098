package dev.feedgate.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.feedgate.support.TestDatabase;
import dev.feedgate.support.TestEvent;
import dev.feedgate.support.TestPod;
import org.junit.jupiter.api.Test;

class SearchIndexTest {
    @Test
    void thePendingListIsMergedBetweenWrites() {
        TestDatabase database = TestDatabase.create();
        try (TestPod pod = TestPod.on(database).start()) {
            database.execute("CREATE EXTENSION pgstattuple");
            // Vacuum would merge it too.
            database.execute("ALTER TABLE entry SET (autovacuum_enabled = off)");
            pod.publishBatch(TestEvent.users("t1", 1000));
            pod.publishBatch(TestEvent.users("t1", 1000));

            await().untilAsserted(
                            () -> assertThat(database.value("SELECT pending_tuples FROM pgstatginindex('entry_terms')"))
                                    .isEqualTo("0"));
        }
    }
}
