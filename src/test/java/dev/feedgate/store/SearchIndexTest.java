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
            // Vacuum would merge it too.
            database.execute("ALTER TABLE entry SET (autovacuum_enabled = off)");
            pod.publishBatch(TestEvent.users("t1", 1000));
            pod.publishBatch(TestEvent.users("t1", 1000));

            await().until(() -> database.value("SELECT pid FROM pg_stat_activity WHERE datname = current_database()"
                            + " AND state = 'idle' AND query LIKE 'SELECT CASE%gin_clean_pending_list%'")
                    != null);
            assertThat(database.value("SELECT gin_clean_pending_list('entry_terms')"))
                    .isEqualTo("0");
        }
    }
}
