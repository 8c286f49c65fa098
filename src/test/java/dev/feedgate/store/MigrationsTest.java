package dev.feedgate.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.feedgate.config.DatabaseSettings;
import dev.feedgate.config.Settings;
import dev.feedgate.config.StartupException;
import dev.feedgate.support.PodBuilder;
import dev.feedgate.support.TestDatabase;
import dev.feedgate.support.TestEvent;
import dev.feedgate.support.TestPod;
import io.vertx.core.Vertx;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Map;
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
    void aDatabaseOfSchemaOneIsUpgradedAndStillSaysOne() throws IOException {
        try (InputStream first = Migrations.class.getResourceAsStream("migrations/1.sql")) {
            database.execute(new String(first.readAllBytes(), UTF_8) + """
                    CREATE TABLE schema_version (version integer PRIMARY KEY, applied timestamptz NOT NULL DEFAULT now());
                    INSERT INTO schema_version (version) VALUES (1)""");
        }
        try (TestPod pod = TestPod.on(database).start()) {
            pod.publish(TestEvent.user("t1"));
        }
        assertThat(database.value("SELECT max(version) FROM schema_version")).isEqualTo("1");
        assertThat(database.value("SELECT count(*) FROM schema_step WHERE name = 'expired-markers'"))
                .isEqualTo("1");
    }

    @Test
    void theProbeFailsWhereAStartWouldAndChangesNothing() {
        String user = "user_of_" + database.name();
        database.execute("CREATE ROLE " + user + " LOGIN PASSWORD 'plain'");
        PodBuilder pod = TestPod.on(database)
                .with(
                        "database.url",
                        "postgresql://%s:plain@127.0.0.1:%d/%s"
                                .formatted(user, database.server().port(), database.name()));
        assertThatThrownBy(() -> probe(pod)).hasMessageContaining("permission denied");

        database.execute("GRANT CREATE ON SCHEMA public TO " + user + "; CREATE TABLE entry (other text)");
        assertThatThrownBy(() -> probe(pod)).hasMessageContaining("already exists");

        database.execute("DROP TABLE entry");
        assertThat(probe(pod)).startsWith("PostgreSQL");
        assertThat(database.value("SELECT count(*) FROM pg_tables WHERE schemaname = 'public'"))
                .isEqualTo("0");

        pod.start().close();
        database.execute("REVOKE INSERT ON entry FROM " + user);
        assertThatThrownBy(() -> probe(pod)).hasMessageContaining("INSERT on the table entry");
        assertThatThrownBy(pod::start).hasMessageContaining("INSERT on the table entry");
    }

    @Test
    void aStricterIsolationLevelChangesNothingOrIsNamed() {
        database.execute(
                "ALTER DATABASE " + database.name() + " SET default_transaction_isolation = 'repeatable read'");
        try (TestPod pod = TestPod.on(database).start()) {
            pod.publish(TestEvent.user("t1"));
        }
        assertThatThrownBy(TestPod.on(database).with("database.transactionPooling", true)::start)
                .isInstanceOf(StartupException.class)
                .hasMessageContaining("isolation level is repeatable read");
    }

    private static String probe(PodBuilder pod) {
        DatabaseSettings settings = Settings.parse(pod.yaml(), Map.of()).database();
        Vertx vertx = Vertx.vertx();
        try {
            return DatabaseProbe.probe(vertx, settings.url(), settings).await();
        } finally {
            vertx.close().await();
        }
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
