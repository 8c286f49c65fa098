package dev.feedgate.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.feedgate.support.Answer;
import dev.feedgate.support.Client;
import dev.feedgate.support.TestDatabase;
import dev.feedgate.support.TestEvent;
import dev.feedgate.support.TestPod;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** Positions follow the order of commit, so nothing can appear behind a reader's marker. */
class OrderTest {
    private final TestDatabase database = TestDatabase.create();

    @AutoClose
    private final TestPod one =
            TestPod.on(database).with("database.timeout", "30s").start();

    @AutoClose
    private final TestPod other =
            TestPod.on(database).with("database.timeout", "30s").start();

    @Test
    void aWriteThatIsHeldOpenIsNotOvertaken() throws SQLException {
        String start = one.publish(TestEvent.user("t1")).get(0);
        TestEvent slow = TestEvent.user("t1");
        TestEvent quick = TestEvent.user("t1");
        try (Connection gate = holdWriteOf(slow)) {
            CompletableFuture<Answer> first = one.postAsync(slow);
            awaitBlockedWriters(1);
            CompletableFuture<Answer> second = other.postAsync(quick);
            awaitBlockedWriters(2);

            assertThat(other.get(Client.FEED + "?marker=" + start).ids()).isEmpty();
            assertThat(second).isNotDone();

            gate.commit();
            first.join().expect(201);
            second.join().expect(201);
        }
        assertThat(other.get(Client.FEED + "/t1?marker=" + start).ids()).containsExactly(quick.id(), slow.id());
    }

    @Test
    void whatArrivesDuringAWriteSharesTheNextCommitAndFailsAlone() throws SQLException {
        TestEvent slow = TestEvent.user("t1");
        TestEvent twice = TestEvent.user("t1");
        TestEvent poison = TestEvent.user("t1");
        TestEvent plain = TestEvent.user("t1");
        database.execute("ALTER TABLE entry ADD CHECK ('urn:uuid:' || id <> '" + poison.id() + "')");
        List<CompletableFuture<Answer>> answers = new ArrayList<>();
        try (Connection gate = holdWriteOf(slow)) {
            answers.add(one.postAsync(slow));
            awaitBlockedWriters(1);
            Stream.of(twice, twice, poison, plain, slow).forEach(event -> answers.add(one.postAsync(event)));
            await().until(() -> one.metric("feedgate_queued_entries") == 5);
            gate.commit();
        }
        assertThat(answers.stream().map(answer -> answer.join().status()))
                .containsExactlyInAnyOrder(201, 201, 409, 500, 201, 409);
        Answer failed = answers.get(3).join();
        assertThat(failed.error(500)).contains(failed.header("X-Request-Id")).doesNotContain("constraint");
        assertThat(one.history(Client.FEED)).containsExactlyInAnyOrder(slow.id(), twice.id(), plain.id());
    }

    @Test
    void entriesThatGatherAreOneCommit() throws SQLException {
        TestEvent slow = TestEvent.user("t1");
        List<CompletableFuture<Answer>> answers = new ArrayList<>();
        try (Connection gate = holdWriteOf(slow)) {
            answers.add(one.postAsync(slow));
            awaitBlockedWriters(1);
            TestEvent.users("t1", 20).forEach(event -> answers.add(one.postAsync(event)));
            await().until(() -> one.metric("feedgate_queued_entries") == 20);
            gate.commit();
        }
        answers.forEach(answer -> answer.join().expect(201));
        assertThat(database.value("SELECT count(DISTINCT xmin::text) FROM entry"))
                .isEqualTo("2");
    }

    @Test
    void publishedDoesNotGoBackWithTheClock() {
        database.execute("UPDATE log_head SET published = '2200-01-01T00:00:00Z'");
        assertThat(one.post(TestEvent.user("t1")).entry().getString("published"))
                .isEqualTo("2200-01-01T00:00:00.000Z");
    }

    /** Makes the insert of this event stop in mid-transaction, until the returned connection commits. */
    private Connection holdWriteOf(TestEvent event) throws SQLException {
        database.execute("""
                CREATE FUNCTION hold() RETURNS trigger LANGUAGE plpgsql AS
                    'BEGIN PERFORM pg_advisory_xact_lock(1); RETURN NEW; END';
                CREATE TRIGGER hold AFTER INSERT ON entry FOR EACH ROW
                    WHEN ('urn:uuid:' || NEW.id = '%s') EXECUTE FUNCTION hold()""".formatted(event.id()));
        Connection gate = database.connect();
        gate.setAutoCommit(false);
        try (Statement statement = gate.createStatement()) {
            statement.execute("SELECT pg_advisory_xact_lock(1)");
        }
        return gate;
    }

    private void awaitBlockedWriters(int count) {
        await().until(() -> database.value(
                        "SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'")
                .equals(String.valueOf(count)));
    }
}
