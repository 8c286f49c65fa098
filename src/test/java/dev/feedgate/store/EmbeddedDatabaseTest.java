package dev.feedgate.store;

import static dev.feedgate.support.Client.FEED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.feedgate.config.StartupException;
import dev.feedgate.support.PodBuilder;
import dev.feedgate.support.ProcessPod;
import dev.feedgate.support.TestDatabase;
import dev.feedgate.support.TestEvent;
import dev.feedgate.support.TestPod;
import java.io.IOException;
import java.nio.file.Files;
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
    void itIsStartedAgainIfItDies() throws IOException {
        Path data = folder.resolve("data");
        try (ProcessPod pod = TestPod.embeddedIn(data).spawn(folder)) {
            List<String> ids = pod.publish(TestEvent.user("t1"));
            long postmaster = Long.parseLong(
                    Files.readAllLines(data.resolve("postgres/postmaster.pid")).get(0));
            ProcessHandle.of(postmaster).orElseThrow().destroyForcibly();
            await().until(() -> pod.admin("/readyz").status() == 503);

            pod.awaitReady();
            assertThat(pod.history(FEED)).isEqualTo(ids);
            pod.program().process().destroy();
            assertThat(pod.program().awaitExit()).isZero();
            assertThat(pod.program().out()).contains("it has died").doesNotContain("ERROR");
        }
        assertThat(data.resolve("postgres/postmaster.pid")).doesNotExist();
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
