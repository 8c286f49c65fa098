package dev.feedgate.store;

import static dev.feedgate.support.TestIssuer.check;
import static dev.feedgate.support.TestIssuer.sign;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.feedgate.support.PodBuilder;
import dev.feedgate.support.TcpProxy;
import dev.feedgate.support.TestDatabase;
import dev.feedgate.support.TestEvent;
import dev.feedgate.support.TestIssuer;
import dev.feedgate.support.TestPod;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** Every pod gives the same answer about a JWT, whenever it started and whoever stored the revocation. */
class RevocationLoadingTest {
    private final TestDatabase database = TestDatabase.create();

    @AutoClose
    private final TestIssuer issuer = new TestIssuer();

    /** Like a pod of the last release, it derives nothing from what it stores. */
    @AutoClose
    private final TestPod plain = TestPod.on(database).start();

    @Test
    void aStartingPodKnowsThemFromStoredBlocksAndFromEntriesAlike() {
        List<String> revoked = new ArrayList<>();
        try (TestPod running = issuer.trustedBy(TestPod.on(database)).start()) {
            revoked.addAll(revokeAmong(5));
            await().until(() -> check(running, revoked.get(4)).status() == 401);
            revoked.forEach(token -> check(running, token).expect(401));
            await().until(() -> blocks().equals("0"));
        }
        revoked.addAll(revokeAmong(4));

        assertRevokedAtStart(revoked);
        await().until(() -> blocks().equals("0,1"));
        database.execute("DELETE FROM revocation_summary WHERE number = 0");
        assertRevokedAtStart(revoked);
        assertRevokedAtStart(revoked);

        try (TestPod small = issuer.trustedBy(TestPod.on(database))
                .with("auth.revocationMemory", "64KiB")
                .start()) {
            check(small, revoked.get(2)).error(503);
            check(small, revoked.get(8)).expect(401);
            check(small, sign(issuer.claims().put("iat", Instant.now().getEpochSecond() + 1)))
                    .expect(200);
            assertThat(small.metric("feedgate_revocations_gap_seconds")).isGreaterThan(80_000);
        }
    }

    @Test
    void aRevocationCountsOnItsOwnPodBeforeThe201EvenIfOthersWroteFirst() {
        try (TestPod pod = issuer.trustedBy(TestPod.on(database))
                .with("database.notifications", false)
                .start()) {
            for (int i = 0; i < 10; i++) {
                JsonObject claims = issuer.claims();
                String token = sign(claims);
                check(pod, token).expect(200);
                plain.publish(TestEvent.user("t1"));
                pod.publish(TestEvent.revocation("SESSION", claims.getString("sid"), Instant.now()));
                check(pod, token).expect(401);
            }
        }
    }

    @Test
    void aSummaryIsUsedOnlyWithTheEntriesThatItWasMadeFrom() {
        JsonObject claims = issuer.claims();
        List<TestEvent> last = TestEvent.users("t1", 100);
        try (TestPod running = issuer.trustedBy(TestPod.on(database)).start()) {
            publishAround(running, TestEvent.user("t1"), last);
            await().until(() -> blocks().equals("0"));
        }
        plain.close();
        database.execute("TRUNCATE entry, tenant_entry, log_head; INSERT INTO log_head DEFAULT VALUES");

        // The block ends with the same id as before, as when a source publishes its events again after a restore.
        try (TestPod restored = TestPod.on(database).start()) {
            publishAround(restored, TestEvent.token(claims.getString("jti")), last);
        }
        assertRevokedAtStart(List.of(sign(claims)));
        await().until(() -> database.value(
                        "SELECT last_published = published FROM revocation_summary JOIN entry ON id = last_id")
                .equals("t"));
        assertRevokedAtStart(List.of(sign(claims)));
    }

    @Test
    void aRunningPodNoticesAnotherHistoryThatEndsWithTheSameId() throws IOException {
        JsonObject claims = issuer.claims();
        String token = sign(claims);
        TestEvent last = TestEvent.user("t1");
        plain.close();
        try (TcpProxy path = new TcpProxy(database.server().port());
                TestPod running = issuer.trustedBy(TestPod.on(database))
                        .with("database.url", database.url(path.port()))
                        .start()) {
            running.publish(TestEvent.user("t1"), last);
            check(running, token).expect(200);

            path.cut();
            database.execute("TRUNCATE entry, tenant_entry, log_head; INSERT INTO log_head DEFAULT VALUES");
            try (TestPod restored = TestPod.on(database).start()) {
                restored.publish(TestEvent.token(claims.getString("jti")), last);
            }
            path.restore();

            await().until(() -> check(running, token).status() == 401);
        }
    }

    @Test
    void revocationsThatAreTooOldTakeNoRoomAfterARestart() {
        String token = issuer.token();
        PodBuilder small = issuer.trustedBy(TestPod.on(database)).with("auth.revocationMemory", "64KiB");
        try (TestPod running = small.start()) {
            running.publish(TestEvent.revocation("USER", "somebody", Instant.now()));
            for (int batch = 0; batch < 9; batch++) {
                running.publishBatch(
                        Stream.generate(() -> TestEvent.trr(UUID.randomUUID().toString()))
                                .limit(1000)
                                .toList());
            }
            await().until(() -> blocks().equals("0,1"));
        }
        try (TestPod restarted = small.start()) {
            check(restarted, token).expect(200);
        }
    }

    /** Publishes one event, 3,999 others, and then the last ones, which end the first block. */
    private static void publishAround(TestPod pod, TestEvent first, List<TestEvent> last) {
        pod.publish(first);
        List.of(999, 1000, 1000, 1000).forEach(count -> pod.publishBatch(TestEvent.users("t1", count)));
        pod.publishBatch(last);
    }

    private void assertRevokedAtStart(List<String> revoked) {
        try (TestPod started = issuer.trustedBy(TestPod.on(database)).start()) {
            revoked.forEach(token -> check(started, token).expect(401));
            check(started, issuer.token()).expect(200);
        }
    }

    /** Publishes batches of 1,000 revocations, and returns a token that the last of each has revoked. */
    private List<String> revokeAmong(int batches) {
        List<String> tokens = new ArrayList<>();
        for (int i = 0; i < batches; i++) {
            List<String> users = Stream.generate(() -> UUID.randomUUID().toString())
                    .limit(1000)
                    .toList();
            tokens.add(sign(issuer.claims().put("sub", users.get(999))));
            plain.publishBatch(users.stream()
                    .map(user -> TestEvent.revocation("USER", user, Instant.now()))
                    .toList());
        }
        return tokens;
    }

    private String blocks() {
        return database.value(
                "SELECT coalesce(string_agg(number::text, ',' ORDER BY number), '') FROM revocation_summary");
    }
}
