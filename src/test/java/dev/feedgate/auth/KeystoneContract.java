package dev.feedgate.auth;

import static dev.feedgate.support.Client.FEED;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.feedgate.auth.MockKeystone.User;
import dev.feedgate.config.Settings;
import dev.feedgate.config.StartupException;
import dev.feedgate.support.Answer;
import dev.feedgate.support.Client;
import dev.feedgate.support.LogCapture;
import dev.feedgate.support.PodBuilder;
import dev.feedgate.support.TestDatabase;
import dev.feedgate.support.TestEvent;
import dev.feedgate.support.TestPod;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpServerRequest;
import java.util.Base64;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What holds for both versions of Keystone's API. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class KeystoneContract {
    static final String OWN_FEED = FEED + "/t1";

    private final TestDatabase database = TestDatabase.create();

    @AutoClose
    final MockKeystone keystone;

    @AutoClose
    final TestPod pod;

    KeystoneContract(String api) {
        keystone = new MockKeystone(api);
        pod = newPod().start();
    }

    @AfterEach
    void mendKeystone() {
        keystone.recover();
    }

    @Test
    void aTokenReadsItsOwnTenantIfItHasAReadersRole() {
        User reader = keystone.reader("t1");
        read(reader).expect(200);
        pod.get(FEED + "/t2", reader.header()).expect(401);
        pod.get(FEED, reader.header()).expect(401);
        pod.post(Client.JSON, TestEvent.user("t1").json(), reader.header()).expect(401);
        assertThat(read(keystone.issue("t1", "member")).expect(401).header("WWW-Authenticate"))
                .startsWith("Bearer");
        pod.send("GET", OWN_FEED, null, "Authorization", "bearer " + reader.token())
                .expect(200);
    }

    @Test
    void aTokenWithoutAProjectHasNoTenantButItsServiceRolesCount() {
        read(keystone.issue(null)).expect(401);
        read(keystone.issue(null, "admin")).expect(401);
        read(keystone.issue(null, "cloudfeeds:service-observer")).expect(200);
        User publisher = keystone.issue(null, "cloudfeeds:service-admin");
        pod.post(Client.JSON, TestEvent.user("t9").json(), publisher.header()).expect(201);
    }

    @Test
    void concurrentRequestsShareOneValidationAndLaterOnesItsAnswer() {
        User user = keystone.reader("t1");
        CompletableFuture<Void> gate = keystone.holdAnswers();
        List<CompletableFuture<Answer>> reads = readAll(pod, Collections.nCopies(20, user));
        await().until(() -> keystone.validationsOf(user) > 0);
        pod.get(OWN_FEED).expect(200);
        gate.complete(null);
        reads.forEach(read -> read.join().expect(200));
        read(user).expect(200);
        assertThat(keystone.validationsOf(user)).isOne();
    }

    @Test
    void aServiceTokenThatRanOutIsRenewedOnceForAllWhoFindItSo() {
        read(keystone.reader("t1")).expect(200);
        int before = keystone.logIns.get();
        keystone.expireServiceTokens();
        readAll(pod, readers(20)).forEach(read -> read.join().expect(200));
        assertThat(keystone.logIns).hasValue(before + 1);
    }

    @ParameterizedTest
    @ValueSource(strings = {"2999-01-01T00:00:00.000000Z", "2999-01-01T00:00:00.000-06:00", "2999-01-01T00:00:00"})
    void expiryTimesAreReadAsEachReleaseWritesThem(String expires) {
        read(keystone.readerUntil("t1", expires)).expect(200);
        read(keystone.readerUntil("t1", expires.replace("2999", "2020"))).expect(401);
    }

    @ParameterizedTest
    @ValueSource(strings = {"a?belongsTo=b", "a#b", "a;b=c", "%2e%2e", "a+b%", "{x}\"<>&", "a,b"})
    void aTokenWithPunctuationReachesKeystoneAsItIs(String token) {
        pod.get(OWN_FEED, "X-Auth-Token", token).expect(401);
        assertThat(keystone.validated).endsWith(token);
    }

    @Test
    void whatCannotBeATokenIsRefusedWithoutACall() {
        int before = keystone.validated.size();
        for (String token : List.of("a b", "a\tb", "x".repeat(8193), "gAAAAABhYg==", "gAAAAABhYh", ".gAA.AAABhYg")) {
            pod.get(OWN_FEED, "X-Auth-Token", token).expect(401);
        }
        assertThat(keystone.validated).hasSize(before);
    }

    @Test
    void theLongestTokenIsValidated() {
        User user = keystone.add(new User("long", "x".repeat(8192), "t1", List.of("observer"), "2999-01-01T00:00:00Z"));
        read(user).expect(200);
    }

    @Test
    void a403IsABadTokenOnlyOnceThisServiceTokenHasValidatedAnothers() {
        try (TestPod fresh = newPod().start()) {
            Supplier<Answer> forbidden = () -> {
                keystone.breakWith(
                        request -> request.response().setStatusCode(403).end());
                Answer answer = fresh.get(OWN_FEED, keystone.reader("t1").header());
                keystone.recover();
                return answer;
            };
            forbidden.get().expect(503);
            fresh.get(OWN_FEED, keystone.serviceUser.header()).expect(401);
            forbidden.get().expect(503);

            fresh.get(OWN_FEED, keystone.reader("t1").header()).expect(200);
            forbidden.get().expect(401);
            assertThat(fresh.metric("feedgate_keystone_calls_seconds_count", "status=\"403\""))
                    .isEqualTo(2);

            keystone.expireServiceTokens();
            fresh.get(OWN_FEED, "X-Auth-Token", "renews-the-service-token").expect(401);
            forbidden.get().expect(503);
        }
    }

    @Test
    void anEventSourceIsToldToRetryBeforeItsTokenIsKnown() {
        keystone.breakWith(request -> request.response().setStatusCode(500).end());
        Answer answer =
                pod.get(OWN_FEED + "?client=eventsource", "X-Auth-Token", "unheard-of", "Accept", "text/event-stream");
        assertThat(answer.expect(200).text()).startsWith("retry: 1000\n: the identity service");
    }

    Stream<Named<Consumer<HttpServerRequest>>> faults() {
        return Stream.of(
                Named.of("500", request -> request.response().setStatusCode(500).end()),
                Named.of("no body", request -> request.response().end()),
                Named.of("HTML", request -> request.response().end("<html>" + request.uri())),
                Named.of("other JSON", request -> request.response().end("{\"token\":{},\"access\":[]}")),
                Named.of("deep JSON", request -> request.response().end("[".repeat(100_000))),
                Named.of("a closed connection", request -> request.connection().close()),
                Named.of("a redirect to a good answer", request -> {
                    keystone.recover();
                    request.response()
                            .setStatusCode(307)
                            .putHeader("Location", keystone.url() + request.uri())
                            .end();
                }));
    }

    @ParameterizedTest
    @MethodSource("faults")
    void anyOtherAnswerIs503AndIsNotRemembered(Consumer<HttpServerRequest> fault) {
        User known = keystone.reader("t1");
        User stranger = keystone.reader("t1");
        read(known).expect(200);
        keystone.breakWith(fault);
        assertThat(read(stranger).expect(503).header("Retry-After")).isEqualTo("1");
        read(known).expect(200);
        keystone.recover();
        read(stranger).expect(200);
    }

    @Test
    void silenceIs503AndOneLogLineWithoutAToken() {
        List<User> users = readers(10);
        try (TestPod impatient = newPod().with("auth.keystone.timeout", "500ms").start();
                LogCapture log = new LogCapture()) {
            await().until(() -> impatient.get(OWN_FEED, "X-Auth-Token", "warm").status() == 401);
            keystone.breakWith(request -> {});
            readAll(impatient, users).forEach(read -> read.join().expect(503));
            assertThat(log.containing(keystone.url() + " is failing"))
                    .singleElement()
                    .asString()
                    .endsWith("is failing: no answer within 500 ms");
            users.forEach(user -> assertThat(log.containing(user.token())).isEmpty());
            keystone.recover();
            await().until(() -> impatient.get(OWN_FEED, users.get(0).header()).status() == 200);
        }
    }

    @Test
    void theProbeDescribesTheServiceUserOrSaysWhatIsWrong() {
        assertThat(probe(newPod())).isEqualTo("logged in as feedgate with the roles [service]");
        assertThatThrownBy(() -> probe(newPod().with("auth.keystone.password", "wrong")))
                .isInstanceOf(StartupException.class)
                .hasMessageEndingWith("it answered the log-in of feedgate with 401");
    }

    static String probe(PodBuilder pod) {
        Vertx vertx = Vertx.vertx();
        try {
            return Keystone.probe(
                            vertx, Settings.parse(pod.yaml(), Map.of()).auth().keystone())
                    .await();
        } finally {
            vertx.close().await();
        }
    }

    static List<CompletableFuture<Answer>> readAll(TestPod from, List<User> users) {
        return users.stream()
                .map(user -> from.getAsync(OWN_FEED, user.header()))
                .toList();
    }

    final PodBuilder newPod() {
        return keystone.trustedBy(TestPod.on(database));
    }

    Answer read(User user) {
        return pod.get(OWN_FEED, user.header());
    }

    List<User> readers(int count) {
        return Stream.generate(() -> keystone.reader("t1")).limit(count).toList();
    }

    Answer readWithKey(String username, String key) {
        String encoded = Base64.getEncoder().encodeToString((username + ":" + key).getBytes(UTF_8));
        return pod.send("GET", OWN_FEED, null, "Authorization", "Basic " + encoded);
    }
}
