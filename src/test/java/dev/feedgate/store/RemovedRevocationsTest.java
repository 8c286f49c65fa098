package dev.feedgate.store;

import static dev.feedgate.support.TestIssuer.check;
import static dev.feedgate.support.TestIssuer.sign;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.feedgate.format.StoredEvent;
import dev.feedgate.revocation.Revocation;
import dev.feedgate.revocation.RevocationRule;
import dev.feedgate.support.Client;
import dev.feedgate.support.TestDatabase;
import dev.feedgate.support.TestEvent;
import dev.feedgate.support.TestIssuer;
import dev.feedgate.support.TestPod;
import io.vertx.core.json.JsonObject;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** A token stays refused after retention has removed the entry that revoked it, whichever pod's retention that was. */
class RemovedRevocationsTest {
    private final TestDatabase database = TestDatabase.create();
    private final Instant now = Instant.now().truncatedTo(ChronoUnit.SECONDS);

    @AutoClose
    private final TestIssuer issuer = new TestIssuer();

    @AutoClose
    private final TestPod pod = issuer.trustedBy(TestPod.on(database)).start();

    @Test
    void tokensFromBeforeARemovedRevocationAreTooOldOnEveryPod() {
        pod.publish(TestEvent.revocation("USER", "alice", now.minusSeconds(100)));
        String unrelated = token("bob", -101);
        check(pod, unrelated).expect(200);

        removeAll();
        await().until(() -> check(pod, unrelated).status() == 401);
        onBothPods(each -> {
            assertThat(check(each, token("alice", -101)).error(401)).contains("too old");
            check(each, token("alice", -100)).expect(200);
        });
    }

    @Test
    void aRevocationThatIsDatedAheadOutlastsItsEntryAndSparesOtherUsers() {
        JsonObject invalidated = issuer.claims().put("iat", now.getEpochSecond() + 30);
        pod.publish(
                TestEvent.revocation("USER", "alice", now.plusSeconds(500)),
                TestEvent.trr("carol").withProduct("tokenCreationDate", "2096-01-01T00:00:00Z"),
                TestEvent.token(invalidated.getString("jti")));

        removeAll();
        await().until(() -> check(pod, token("bob", -5)).status() == 401);
        onBothPods(each -> {
            for (String token : List.of(token("alice", 30), token("carol", 30), sign(invalidated))) {
                assertThat(check(each, token).error(401)).contains("revoked");
            }
            check(each, token("bob", 30)).expect(200);
        });
    }

    @Test
    void aKeptRevocationMovesTheCutoffOnceItsTimeHasLeftTheRetention() {
        Instant time = now.minusSeconds(100);
        pod.publish(TestEvent.revocation("USER", "alice", time));
        database.expireThrough(1);
        assertThat(database.value("SELECT count(*) FROM kept_revocation")).isEqualTo("1");

        await().until(() -> {
            database.execute("SELECT expire_entries(1, 1000)");
            return cutoff() == time.toEpochMilli();
        });
        assertThat(database.value("SELECT count(*) FROM kept_revocation")).isEqualTo("0");
    }

    @Test
    void aRestoreThatTakesBackOnlyTheCutoffRevivesNoToken() {
        pod.publish(TestEvent.revocation("USER", "alice", now.minusSeconds(100)));
        database.expireThrough(1);
        database.execute(
                "CREATE TABLE backup AS SELECT *, (SELECT issued_before FROM token_cutoff) AS cutoff FROM kept_revocation");
        await().until(() -> {
            database.execute("SELECT expire_entries(1, 1000)");
            return database.value("SELECT count(*) FROM kept_revocation").equals("0");
        });

        try (TestPod started = issuer.trustedBy(TestPod.on(database)).start()) {
            database.execute("""
                    INSERT INTO kept_revocation SELECT position, id, published, issued_before, json FROM backup;
                    UPDATE token_cutoff SET issued_before = (SELECT cutoff FROM backup)""");
            // The pod learns of the cutoff in the same query as of this entry.
            pod.publish(TestEvent.revocation("USER", "bob", now));
            await().until(() -> check(started, token("bob", -1)).status() == 401);

            check(started, token("alice", -101)).expect(401);
        }
    }

    @Test
    void entriesThatRevokeNothingLeaveTheCutoffAlone() {
        pod.publish(TestEvent.user("t1").with("type", "CREATE").with("eventTime", now.toString()));
        removeAll();
        assertThat(cutoff()).isZero();
    }

    @Test
    void theDatabaseNeverDatesARevocationEarlierThanThePodsDo() {
        String time = "2026-03-04T05:06:07.891Z";
        Stream.of("CREATE", "UPDATE", "SUSPEND", "UNSUSPEND", "DELETE")
                .forEach(type ->
                        pod.publish(TestEvent.user("t1").with("type", type).with("eventTime", time)));
        pod.publish(
                TestEvent.user("t1")
                        .with("type", "UPDATE")
                        .with("eventTime", time)
                        .withProduct("version", "2")
                        .withProduct("updatedAttributes", "ROLES")
                        .withProduct("displayName", "Zoë \"},\"link\":[ \u2028 \uD83D\uDE00"),
                TestEvent.token("a.b.c"),
                TestEvent.trr("alice").withProduct("tokenCreationDate", "9999-12-31T23:59:59Z"),
                TestEvent.revocation("ISSUER", "https://sso.example.com", Instant.parse(time)));

        List<JsonObject> entries = pod.get(Client.FEED).entries();
        assertThat(entries).hasSize(9);
        for (JsonObject entry : entries) {
            long inJava =
                    RevocationRule.of(StoredEvent.of(entry.toBuffer()), Instant.parse(entry.getString("published")), 1)
                            .stream()
                            .mapToLong(Revocation::time)
                            .max()
                            .orElse(0);
            String inSql = database.value(
                    "SELECT coalesce(revokes_before(json, published), 0) FROM entry WHERE 'urn:uuid:' || id = '"
                            + entry.getString("id") + "'");
            assertThat(Long.parseLong(inSql)).as(entry.encode()).isBetween(inJava, inJava == 0 ? 0 : inJava + 999);
        }
    }

    @Test
    void theUpgradeAssumesTheWorstOfEntriesThatWereRemovedBeforeIt() {
        pod.publish(TestEvent.user("t1"), TestEvent.user("t1"));
        database.execute("""
                DELETE FROM entry WHERE position = 1; UPDATE log_head SET removed_through = 1;
                UPDATE entry SET published = '%s'; DELETE FROM schema_step WHERE name = 'removed-revocations'""".formatted(now.minusSeconds(100)));
        try (TestPod upgraded = issuer.trustedBy(TestPod.on(database)).start()) {
            check(upgraded, token("bob", -101)).expect(401);
            check(upgraded, token("bob", -100)).expect(200);
        }
    }

    /** Does what a pod with a retention of one millisecond would. */
    private void removeAll() {
        await().until(() -> {
            database.execute("SELECT expire_entries(1, 1000)");
            return database.value("SELECT count(*) FROM entry").equals("0");
        });
    }

    private void onBothPods(Consumer<TestPod> test) {
        test.accept(pod);
        try (TestPod started = issuer.trustedBy(TestPod.on(database)).start()) {
            test.accept(started);
        }
    }

    private String token(String user, int secondsFromNow) {
        return sign(issuer.claims().put("sub", user).put("iat", now.getEpochSecond() + secondsFromNow));
    }

    private long cutoff() {
        return Long.parseLong(database.value("SELECT issued_before FROM token_cutoff"));
    }
}
