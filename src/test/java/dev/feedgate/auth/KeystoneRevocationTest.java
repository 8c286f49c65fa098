package dev.feedgate.auth;

import static dev.feedgate.support.Client.FEED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.feedgate.auth.MockKeystone.User;
import dev.feedgate.support.Answer;
import dev.feedgate.support.Signals;
import dev.feedgate.support.StreamReader;
import dev.feedgate.support.TcpProxy;
import dev.feedgate.support.TestDatabase;
import dev.feedgate.support.TestEvent;
import dev.feedgate.support.TestPod;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The feed revokes its own readers. Events are published on one pod, and take effect on another. */
class KeystoneRevocationTest {
    private static final TestDatabase DATABASE = TestDatabase.create();

    @AutoClose
    private static final MockKeystone KEYSTONE = new MockKeystone("v3");

    @AutoClose
    private static final TestPod OTHER = TestPod.on(DATABASE).start();

    @AutoClose
    private static final TestPod POD = KEYSTONE.trustedBy(TestPod.on(DATABASE))
            .with("auth.keystone.maxPending", 4)
            .start();

    private final String tenant = UUID.randomUUID().toString();
    private final String feed = FEED + "/" + tenant;
    private final User user = KEYSTONE.reader(tenant);

    static Stream<Named<Function<User, TestEvent>>> revocations() {
        return Stream.of(
                Named.of("a token invalidation", user -> TestEvent.token(user.token())),
                Named.of("a TRR", user -> TestEvent.trr(user.id())),
                Named.of("a user event", user -> TestEvent.user(null).with("resourceId", user.id())));
    }

    @AfterEach
    void mendKeystone() {
        KEYSTONE.recover();
    }

    @ParameterizedTest
    @MethodSource("revocations")
    void anEventEndsTheReadsStreamsAndPollsOfItsSubjectAlone(Function<User, TestEvent> revocation) throws IOException {
        User bystander = KEYSTONE.reader(tenant);
        await().until(() -> waiting() == 0);
        try (StreamReader revoked = open(POD, user);
                StreamReader spared = open(POD, bystander)) {
            CompletableFuture<Answer> poll = POD.getAsync(feed + "?wait=60", user.header());
            await().until(() -> waiting() == 3);
            KEYSTONE.revoke(user);
            POD.get(feed, user.header()).expect(200);

            OTHER.publish(revocation.apply(user));

            assertThat(revoked.next()).isNull();
            poll.join().expect(401);
            POD.get(feed, user.header()).expect(401);
            assertThat(OTHER.publish(TestEvent.user(tenant))).isEqualTo(spared.ids(1));
            assertThat(KEYSTONE.validationsOf(bystander)).isOne();
        }
    }

    @Test
    void aRevokedStreamGetsNothingThatWasCommittedWithItsRevocation() throws IOException {
        try (StreamReader stream = open(POD, user)) {
            KEYSTONE.revoke(user);
            OTHER.publishBatch(List.of(TestEvent.trr(user.id()), TestEvent.user(tenant)));
            assertThat(stream.next()).isNull();
        }
    }

    @Test
    void aStreamOutlivesAChangeToItsUserUnlessThatTookItsRole() throws IOException {
        try (StreamReader stream = open(POD, user)) {
            assertThat(OTHER.publish(TestEvent.user(tenant).with("resourceId", user.id())))
                    .isEqualTo(stream.ids(1));
            assertThat(KEYSTONE.validationsOf(user)).isEqualTo(2);

            KEYSTONE.add(new User(user.id(), user.token(), tenant, List.of("member"), user.expires()));
            OTHER.publish(TestEvent.user(tenant).with("resourceId", user.id()));
            assertThat(stream.next()).isNull();
        }
    }

    @Test
    void aStreamEndsIfKeystoneCannotConfirmIt() throws IOException {
        try (StreamReader stream = open(POD, user)) {
            KEYSTONE.breakWith(request -> request.response().setStatusCode(500).end());
            OTHER.publish(TestEvent.trr(user.id()));
            assertThat(stream.next()).isNull();
        }
    }

    @Test
    void anAnswerThatWasInFlightDuringTheRevocationIsNeitherUsedNorCached() throws IOException {
        try (StreamReader witness = POD.stream(FEED)) {
            CompletableFuture<Void> gate = KEYSTONE.holdAnswers();
            CompletableFuture<Answer> read = POD.getAsync(feed, user.header());
            await().until(() -> KEYSTONE.validationsOf(user) == 1);
            KEYSTONE.revoke(user);
            assertThat(OTHER.publish(TestEvent.token(user.token()))).isEqualTo(witness.ids(1));

            gate.complete(null);

            read.join().expect(401);
            POD.get(feed, user.header()).expect(401);
        }
    }

    @Test
    void streamsWhoseAnswersLapseTogetherTakeTurnsAndAllGoOn() throws IOException {
        List<User> users =
                Stream.generate(() -> KEYSTONE.reader(tenant)).limit(60).toList();
        List<StreamReader> streams = new ArrayList<>();
        for (User each : users) {
            streams.add(open(POD, each));
        }
        int before = KEYSTONE.validated.size();
        CompletableFuture<Void> gate = KEYSTONE.holdAnswers();
        OTHER.publishBatch(users.stream().map(each -> TestEvent.trr(each.id())).toList());
        List<String> ids = OTHER.publish(TestEvent.user(tenant));
        await().during(Duration.ofMillis(300)).until(() -> KEYSTONE.validated.size() == before + 4);

        gate.complete(null);

        for (StreamReader stream : streams) {
            assertThat(stream.ids(1)).isEqualTo(ids);
            stream.close();
        }
    }

    @Test
    void anAnswerIsCheckedAgainAfterCacheForThoughNoEventCame() throws IOException {
        try (TestPod pod = KEYSTONE.trustedBy(TestPod.on(DATABASE))
                        .with("auth.keystone.cacheFor", "200ms")
                        .start();
                StreamReader stream = open(pod, user)) {
            await().until(() -> KEYSTONE.validationsOf(user) >= 2);
            assertThat(OTHER.publish(TestEvent.user(tenant))).isEqualTo(stream.ids(1));
            KEYSTONE.revoke(user);
            assertThat(stream.next()).isNull();
        }
    }

    @Test
    void aPodThatLostItsDatabaseCatchesUpBeforeItTrustsItsCache() throws IOException {
        User bystander = KEYSTONE.reader(tenant);
        try (TcpProxy path = new TcpProxy(DATABASE.server().port());
                TestPod pod = KEYSTONE.trustedBy(TestPod.on(DATABASE))
                        .with("database.url", DATABASE.url(path.port()))
                        .start()) {
            pod.get(feed, user.header()).expect(200);
            pod.get(feed, bystander.header()).expect(200);
            path.cut();
            await().until(() -> pod.metric("feedgate_database_up") == 0);
            KEYSTONE.revoke(user);
            // More than the pod follows in one step, with the revocation last.
            OTHER.publishBatch(TestEvent.users(null, 600));
            OTHER.publish(TestEvent.token(user.token()));
            // The catalog needs no database, so only the token's check can refuse it.
            String catalog = "/" + tenant;
            pod.get(catalog, user.header()).expect(503);

            path.restore();

            await().pollInterval(Duration.ofMillis(2))
                    .until(() -> pod.get(catalog, user.header()), answer -> answer.status() != 503)
                    .expect(401);
            KEYSTONE.breakWith(request -> request.response().setStatusCode(500).end());
            await().until(() -> pod.get(feed, bystander.header()).status() == 200);
        }
    }

    @Test
    void aPodThatLagsChecksAStreamOnceForItsOwnEventAboutTheUser() throws IOException {
        TestDatabase database = TestDatabase.create();
        try (TestPod pod = KEYSTONE.trustedBy(TestPod.on(database)).start();
                StreamReader stream = open(pod, user)) {
            ProcessHandle follower = database.follower();
            try (TestPod other = TestPod.on(database).start()) {
                Signals.whileStopped(follower, () -> {
                    other.publish(TestEvent.user(null));
                    pod.publish(TestEvent.user(null).with("resourceId", user.id()));
                    await().during(Duration.ofMillis(300)).until(() -> KEYSTONE.validationsOf(user) == 2);
                });
                assertThat(other.publish(TestEvent.user(tenant))).isEqualTo(stream.ids(1));
            }
        }
    }

    @Test
    void aPodThatLagsAsksKeystoneBeforeItAnswersAWaitingReader() {
        TestDatabase database = TestDatabase.create();
        try (TestPod pod = KEYSTONE.trustedBy(TestPod.on(database)).start()) {
            ProcessHandle follower = database.follower();
            try (TestPod other = TestPod.on(database).start()) {
                Signals.whileStopped(follower, () -> {
                    CompletableFuture<Answer> poll = pod.getAsync(feed + "?wait=2", user.header());
                    await().until(() -> pod.metric("feedgate_waiting_readers") == 1);
                    KEYSTONE.revoke(user);
                    other.publish(TestEvent.token(user.token()), TestEvent.user(tenant));
                    // On a slow machine the pod may have given up on its database by then.
                    assertThat(poll.join().status()).isIn(401, 503);
                });
            }
        }
    }

    private StreamReader open(TestPod pod, User reader) throws IOException {
        StreamReader stream = pod.stream(feed, reader.header());
        assertThat(stream.next().id()).isEqualTo("last");
        return stream;
    }

    private static double waiting() {
        return POD.metric("feedgate_waiting_readers");
    }
}
