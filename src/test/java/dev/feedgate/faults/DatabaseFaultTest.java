package dev.feedgate.faults;

import static dev.feedgate.support.Client.FEED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.feedgate.store.EmbeddedDatabase;
import dev.feedgate.support.Answer;
import dev.feedgate.support.LogCapture;
import dev.feedgate.support.PodBuilder;
import dev.feedgate.support.StreamReader;
import dev.feedgate.support.TcpProxy;
import dev.feedgate.support.TestDatabase;
import dev.feedgate.support.TestEvent;
import dev.feedgate.support.TestPod;
import dev.feedgate.support.TestServer;
import dev.feedgate.support.Traffic;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The path to the database breaks, or the database is not what it was. */
class DatabaseFaultTest {
    private final TestDatabase database = TestDatabase.create();

    @AutoClose
    private final TcpProxy proxy = new TcpProxy(database.server().port());

    @AutoClose
    private final LogCapture log = new LogCapture();

    private final PodBuilder throughProxy = TestPod.on(database)
            .with("database.url", database.url(proxy.port()))
            .with("database.timeout", "1500ms");

    @ParameterizedTest(name = "silently: {0}")
    @ValueSource(booleans = {false, true})
    void withoutTheDatabaseEverythingGets503AndThenThePodCatchesUp(boolean silently) throws IOException {
        try (TestPod pod = throughProxy.start();
                TestPod healthy = TestPod.on(database).start();
                StreamReader stream = pod.stream(FEED + "/t2")) {
            String marker = pod.publish(TestEvent.user("t1")).get(0);
            List<String> cached = List.of(FEED, FEED + "/t1?marker=" + marker, FEED + "/entries/" + marker);
            cached.forEach(url -> pod.get(url).expect(200));
            CompletableFuture<Answer> poll = pod.getAsync(FEED + "/t2?wait=60");
            stream.next();
            await().until(() -> pod.metric("feedgate_waiting_readers") == 2);

            if (silently) {
                proxy.silence();
            } else {
                proxy.cut();
            }
            List<String> missed = healthy.publish(TestEvent.user("t1"));
            assertThat(pod.post(TestEvent.user("t1")).expect(503).header("Retry-After"))
                    .isEqualTo("1");
            await().until(() -> pod.admin("/readyz").status() == 503);

            cached.forEach(url ->
                    assertThat(pod.get(url).expect(503).header("Retry-After")).isEqualTo("1"));
            poll.join().error(503);
            assertThat(stream.next()).isNull();
            pod.admin("/livez").expect(200);

            proxy.restore();
            pod.awaitReady();
            assertThat(pod.get(cached.get(1)).ids()).isEqualTo(missed);
            pod.publish(TestEvent.user("t1"));
            assertThat(log.containing(proxy.port() + "/" + database.name() + " is failing"))
                    .hasSize(1);
        }
    }

    @Test
    void aPodWaitsForADatabaseThatIsAbsentAtItsStart() {
        proxy.cut();
        try (TestPod pod = throughProxy.launch()) {
            pod.admin("/livez").expect(200);
            pod.admin("/readyz").expect(503);
            pod.get(FEED).error(503);
            await().until(() -> !log.containing("is failing").isEmpty());
            assertThat(log.containing("is failing").get(0)).doesNotEndWith("SSL handshake failed");

            proxy.restore();
            pod.awaitReady();
            pod.publish(TestEvent.user("t1"));
        }
    }

    @Test
    void whenTheAnswerToACommitIsLostTheRetryGets409() {
        try (TestPod pod = throughProxy.start()) {
            pod.get(FEED + "/t1").expect(200);
            TestEvent event = TestEvent.user("t1");
            proxy.loseAnswerTo(event.id());

            pod.post(event).error(503);
            await().until(() -> pod.post(event).status() == 409);
            assertThat(database.value("SELECT count(*) FROM entry")).isEqualTo("1");
            await().until(() -> pod.history(FEED + "/t1").equals(List.of(event.id())));
        }
    }

    @Test
    void droppedConnectionsLoseNobodyAnything() {
        try (TestPod one = throughProxy.start();
                TestPod other = throughProxy.start();
                Traffic traffic = new Traffic(List.of(one, other), true)) {
            for (int round = 0; round < 5; round++) {
                traffic.awaitMore(60);
                proxy.dropConnections();
            }
            traffic.verify();
        }
    }

    @ParameterizedTest(name = "then grown by {0}")
    @ValueSource(ints = {0, 1, 5})
    void aDatabaseThatComesBackBehindVoidsWhatThePodHasCached(int grownBy) {
        try (TestPod pod = throughProxy.start()) {
            List<String> ids = pod.publish(TestEvent.user("t1"), TestEvent.user("t1"));
            assertThat(pod.history(FEED + "/t1")).isEqualTo(ids);
            pod.get(FEED + "/entries/" + ids.get(1)).expect(200);

            proxy.cut();
            database.execute("""
                    DELETE FROM entry WHERE position > 1; DELETE FROM tenant_entry WHERE position > 1;
                    UPDATE log_head SET (position, id) = (SELECT position, id FROM entry)""");
            try (TestPod other = TestPod.on(database).start()) {
                other.publishBatch(TestEvent.users("t2", grownBy));
            }
            proxy.restore();

            await().until(() -> !log.containing("behind what this pod has seen").isEmpty());
            pod.awaitReady();
            assertThat(pod.history(FEED + "/t1")).containsExactly(ids.get(0));
            pod.get(FEED + "/entries/" + ids.get(1)).error(404);
            List<String> later = pod.publish(TestEvent.user("t1"));
            assertThat(pod.history(FEED + "/t1")).containsExactly(ids.get(0), later.get(0));
        }
    }

    @Test
    void aDatabaseThatComesBackEmptyGetsItsSchemaAgain() {
        try (TestPod pod = throughProxy.start()) {
            pod.publish(TestEvent.user("t1"));
            proxy.cut();
            database.execute("DROP SCHEMA public CASCADE; CREATE SCHEMA public");
            proxy.restore();

            await().until(() -> !log.containing("behind what this pod has seen").isEmpty());
            pod.awaitReady();
            assertThat(pod.history(FEED)).isEmpty();
        }
    }

    @Test
    void afterAFailoverNoConnectionStaysWithTheOldPrimary(@TempDir Path folder) {
        try (EmbeddedDatabase server = EmbeddedDatabase.start(folder);
                TestPod pod = throughProxy.start()) {
            TestDatabase promoted = new TestDatabase(server.url(), "postgres");
            promoted.execute("CREATE DATABASE " + database.name());
            TestPod.on(new TestDatabase(server.url(), database.name())).start().close();
            promoted.execute(
                    "ALTER ROLE postgres PASSWORD '" + database.server().password() + "'");
            assertThat(pod.publish(TestEvent.user("t1"))).isEqualTo(pod.history(FEED + "/t1"));

            proxy.redirect(server.url().port());
            database.follower().destroy();

            await().atMost(Duration.ofSeconds(30))
                    .until(() ->
                            !log.containing("behind what this pod has seen").isEmpty());
            pod.awaitReady();
            assertThat(pod.publish(TestEvent.user("t1"))).isEqualTo(pod.history(FEED + "/t1"));
            assertThat(database.value("SELECT count(*) FROM entry"))
                    .as("entries on the old primary")
                    .isEqualTo("1");
        }
    }

    @Test
    void aCrashOfTheDatabaseLosesNothingThatWasAcknowledged(@TempDir Path folder) throws IOException {
        try (TestServer server = new TestServer(folder)) {
            proxy.redirect(server.port());
            PodBuilder settings =
                    throughProxy.with("database.url", server.database().url(proxy.port()));
            try (TestPod one = settings.start();
                    TestPod other = settings.start();
                    Traffic traffic = new Traffic(List.of(one, other), true)) {
                traffic.awaitMore(100);
                server.crash();
                server.start();
                proxy.redirect(server.port());

                traffic.awaitMore(100);
                traffic.verify();
                assertThat(server.log()).contains("automatic recovery in progress");
                assertThat(log.containing("behind what this pod has seen")).isEmpty();
            }
        }
    }
}
