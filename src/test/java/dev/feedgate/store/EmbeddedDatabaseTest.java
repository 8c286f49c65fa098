package dev.feedgate.store;

import static dev.feedgate.support.Client.FEED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.feedgate.config.StartupException;
import dev.feedgate.support.PodBuilder;
import dev.feedgate.support.ProcessPod;
import dev.feedgate.support.TestDatabase;
import dev.feedgate.support.TestEvent;
import dev.feedgate.support.TestPod;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.DriverManager;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class EmbeddedDatabaseTest {
    @TempDir
    private Path folder;

    @Test
    void itKeepsItsEntriesThroughAKillAndAStopAndLeavesNoProcess() throws IOException {
        Path data = folder.resolve("my data");
        PodBuilder settings = TestPod.embeddedIn(data);
        List<String> ids = new ArrayList<>();
        try (ProcessPod pod = settings.spawn(folder)) {
            ids.addAll(pod.publish(TestEvent.user("t1")));
            assertThatThrownBy(settings::start)
                    .isInstanceOf(StartupException.class)
                    .hasMessageContaining("in use by another gateway");
            pod.program().process().destroyForcibly();
        }
        try (ProcessPod pod = settings.spawn(folder)) {
            ids.addAll(pod.publish(TestEvent.user("t1")));
            pod.program().process().destroy();
            assertThat(pod.program().awaitExit()).isZero();
        }
        assertThat(data.resolve("postgres/postmaster.pid")).doesNotExist();
        try (ProcessPod pod = settings.spawn(folder)) {
            assertThat(pod.history(FEED)).isEqualTo(ids);
        }
    }

    @Test
    void itIsDurableAndAsksForItsPassword() {
        TestDatabase database = TestDatabase.create();
        assertThat(database.value("SELECT current_setting('fsync') || ' ' || current_setting('synchronous_commit')"))
                .isEqualTo("on on");
        assertThatThrownBy(() -> DriverManager.getConnection(
                        "jdbc:postgresql://127.0.0.1:" + database.server().port() + "/postgres", "postgres", "guess"))
                .hasMessageContaining("password authentication failed");
    }
}
