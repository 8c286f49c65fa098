package dev.feedgate.auth;

import static dev.feedgate.support.Client.FEED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.feedgate.auth.MockKeystone.User;
import dev.feedgate.support.Answer;
import dev.feedgate.support.PodBuilder;
import dev.feedgate.support.StreamReader;
import dev.feedgate.support.TestEvent;
import dev.feedgate.support.TestPod;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpServerResponse;
import java.io.IOException;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Also holds what does not depend on the API's version. */
class KeystoneV3Test extends KeystoneContract {
    KeystoneV3Test() {
        super("v3");
    }

    @Test
    void anApiKeyIsRefused() {
        User user = keystone.reader("t1");
        readWithKey(user.id(), user.apiKey()).expect(401);
    }

    @Test
    void aStaticTokenNeverReachesKeystone() {
        pod.get(FEED).expect(200);
        assertThat(keystone.validated).doesNotContain(PodBuilder.SERVICE);
    }

    @Test
    void aBadAnswerIsRememberedForAFewSecondsAndAGoodOneUntilTheTokenExpires() throws IOException {
        User late = keystone.reader("t1");
        keystone.revoke(late);
        read(late).expect(401);
        keystone.add(late);
        read(late).expect(401);

        Instant expires = Instant.now().plusSeconds(3);
        User brief = keystone.readerUntil("t1", expires.toString());
        try (StreamReader stream = pod.stream(OWN_FEED + "?search=(cat=none)", brief.header())) {
            assertThat(stream.next().data()).isNull();
            assertThat(stream.next()).isNull();
        }
        assertThat(Instant.now()).isAfterOrEqualTo(expires);
        read(brief).expect(401);
        await().until(() -> read(late).status() == 200);
        assertThat(keystone.validationsOf(late)).isEqualTo(2);
    }

    @Test
    void aConnectionThatWasClosedUnannouncedCostsNoRequest() {
        keystone.breakWith(request -> {
            keystone.recover();
            request.connection().close();
        });
        read(keystone.reader("t1")).expect(200);
    }

    @Test
    void aKeystoneThatRefusesEveryServiceTokenIsNotFloodedWithLogIns() {
        read(keystone.reader("t1")).expect(200);
        keystone.breakWith(request -> request.response().setStatusCode(401).end());
        int before = keystone.logIns.get();
        long began = System.nanoTime();
        readers(20).forEach(user -> read(user).expect(503));
        long seconds = TimeUnit.NANOSECONDS.toSeconds(System.nanoTime() - began);
        assertThat(keystone.logIns.get() - before).isBetween(1, 1 + 2 * (int) seconds);
        keystone.recover();
        await().until(() -> read(keystone.reader("t1")).status() == 200);
    }

    @Test
    void aWrongPasswordIs503AndIsNotTriedAgainForFiveSeconds() {
        try (TestPod lockedOut =
                newPod().with("auth.keystone.password", "wrong").start()) {
            int before = keystone.logIns.get();
            long began = System.nanoTime();
            readers(20).forEach(user -> {
                lockedOut.get(OWN_FEED, user.header()).expect(503);
                LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(70));
            });
            long seconds = TimeUnit.NANOSECONDS.toSeconds(System.nanoTime() - began);
            assertThat(keystone.logIns.get() - before).isBetween(1, 1 + (int) seconds / 5);
            assertThat(lockedOut.metric("feedgate_keystone_logins_withheld_total"))
                    .isEqualTo(20 - (keystone.logIns.get() - before));
        }
    }

    @Test
    void validationsPastTheBoundAreRefusedAtOnce() {
        try (TestPod narrow = newPod().with("auth.keystone.maxPending", 3).start()) {
            List<User> users = readers(3);
            CompletableFuture<Void> gate = keystone.holdAnswers();
            List<CompletableFuture<Answer>> held = readAll(narrow, users);
            await().until(() -> users.stream().allMatch(user -> keystone.validationsOf(user) == 1));
            assertThat(narrow.get(OWN_FEED, keystone.reader("t1").header()).error(503))
                    .contains("too many tokens");
            gate.complete(null);
            held.forEach(read -> read.join().expect(200));
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 256 << 10})
    void anAnswerThatNeverEndsIs503AndLosesItsConnection(int bytesAtATime) {
        AtomicBoolean closed = new AtomicBoolean();
        try (TestPod impatient = newPod().with("auth.keystone.timeout", "500ms").start()) {
            await().until(() -> impatient.get(OWN_FEED, "X-Auth-Token", "warm").status() == 401);
            keystone.breakWith(request -> {
                Vertx vertx = Vertx.currentContext().owner();
                HttpServerResponse response = request.response().setChunked(true);
                long timer = vertx.setPeriodic(20, tick -> response.write(" ".repeat(bytesAtATime)));
                response.closeHandler(gone -> closed.set(vertx.cancelTimer(timer)));
            });
            impatient.get(OWN_FEED, keystone.reader("t1").header()).expect(503);
            await().untilTrue(closed);
        }
    }

    @Test
    void anAnswerOverAMebibyteIs503HoweverGood() {
        read(keystone.issue("t1", Collections.nCopies(60_000, "observer").toArray(String[]::new)))
                .expect(503);
    }

    @Test
    void aKeystoneThatIsNotListeningIs503() {
        MockKeystone gone = new MockKeystone("v3");
        try (TestPod orphan = gone.trustedBy(newPod()).start()) {
            gone.close();
            orphan.get(OWN_FEED, "X-Auth-Token", "any").expect(503);
            orphan.get(OWN_FEED).expect(200);
        }
    }

    @Test
    void theProjectIsInTheUsersDomainUnlessItHasItsOwn() {
        PodBuilder settings = newPod().with("auth.keystone.domain", "ldap");
        probe(settings);
        assertThat(keystone.lastLogIn.getJsonObject("scope").encode()).contains("ldap");
        probe(settings.with("auth.keystone.projectDomain", "services"));
        assertThat(keystone.lastLogIn.getJsonObject("scope").encode())
                .contains("services")
                .doesNotContain("ldap");
        assertThat(keystone.lastLogIn.getJsonObject("identity").encode()).contains("ldap");
    }

    @ParameterizedTest
    @CsvSource({
        "TOKEN, own-audit, 2",
        "TOKEN, first-audit, 1",
        "SESSION, first-audit, 2",
        "SESSION, own-audit, 1",
        "USER, trustor, 2",
        "USER, trustee, 2",
        "USER, project, 1",
        "TENANT, project, 2",
        "DOMAIN, of-user, 2",
        "DOMAIN, of-project, 2",
        "DOMAIN, of-scope, 2",
        "ISSUER, URL, 2",
        "ISSUER, URL/, 2",
        "ISSUER, URL/v3, 2",
        "ISSUER, URL/v3/, 2",
        "ISSUER, URL/other, 1"
    })
    void anEventThatNamesAnyPartOfATokenMakesThePodAskAgain(String kind, String id, int calls) {
        AtomicInteger asked = new AtomicInteger();
        keystone.breakWith(request -> {
            asked.incrementAndGet();
            request.response().end("""
        {"token": {"expires_at": "2999-01-01T00:00:00Z", "audit_ids": ["own-audit", "first-audit"],
         "user": {"id": "user", "domain": {"id": "of-user"}}, "domain": {"id": "of-scope"},
         "project": {"id": "project", "domain": {"id": "of-project"}}, "roles": [{"name": "observer"}],
         "OS-TRUST:trust": {"trustor_user": {"id": "trustor"}, "trustee_user": {"id": "trustee"}}}}""");
        });
        String[] token = keystone.reader("project").header();
        pod.get("/project", token).expect(200);

        pod.publish(
                kind.equals("TOKEN")
                        ? TestEvent.token(id)
                        : TestEvent.of("urn:feedgate:identity:revocation", "TOKENS", "DELETE")
                                .with("resourceId", id.replace("URL", keystone.url()))
                                .withProduct("by", kind)
                                .withProduct("issuedBefore", Instant.now().toString()));

        pod.get("/project", token).expect(200);
        assertThat(asked).hasValue(calls);
    }
}
