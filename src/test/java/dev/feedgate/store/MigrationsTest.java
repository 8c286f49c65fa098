package dev.feedgate.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.feedgate.config.StartupException;
import dev.feedgate.support.TestDatabase;
import dev.feedgate.support.TestEvent;
import dev.feedgate.support.TestPod;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class MigrationsTest {
    private final TestDatabase database = TestDatabase.create();

    @Test
    void podsThatStartTogetherMigrateOnce() {
        List<TestPod> pods = Stream.generate(() ->
                        CompletableFuture.supplyAsync(TestPod.on(database)::start, task -> new Thread(task).start()))
                .limit(4)
                .toList()
                .stream()
                .map(CompletableFuture::join)
                .toList();
        try {
            pods.forEach(pod -> pod.publish(TestEvent.user("t1")));
            assertThat(database.value("SELECT count(*) = max(version) FROM schema_version"))
                    .isEqualTo("t");
        } finally {
            pods.forEach(TestPod::close);
        }
    }

    @Test
    void aSchemaFromALaterReleaseIsRefused() {
        TestPod.on(database).start().close();
        database.execute("INSERT INTO schema_version (version) VALUES (9999)");
        assertThatThrownBy(TestPod.on(database)::start)
                .isInstanceOf(StartupException.class)
                .hasMessageContaining("9999");
    }

    @Test
    void aWrongPasswordStopsTheStartAndIsNotRepeated() {
        String url = database.url().replace(database.server().password(), "not-the-password");
        assertThatThrownBy(TestPod.on(database).with("database.url", url)::start)
                .isInstanceOf(StartupException.class)
                .hasMessageContaining("password authentication failed")
                .hasMessageNotContaining("not-the-password");
    }

    @Test
    void aCommitIsSynchronousWhateverTheDatabasePrefers() {
        database.execute("ALTER DATABASE " + database.name() + " SET synchronous_commit = off");
        try (TestPod pod = TestPod.on(database).start()) {
            database.execute("""
                    CREATE TABLE at_commit (setting text);
                    CREATE FUNCTION note() RETURNS trigger LANGUAGE plpgsql AS
                        $$BEGIN INSERT INTO at_commit VALUES (current_setting('synchronous_commit')); RETURN NULL; END$$;
                    CREATE CONSTRAINT TRIGGER note AFTER INSERT ON entry INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION note()""");
            pod.publish(TestEvent.user("t1"));
        }
        assertThat(database.value("SELECT setting FROM at_commit")).isEqualTo("on");
    }
}
