package dev.feedgate.auth;

import static dev.feedgate.support.Client.FEED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.feedgate.support.Answer;
import dev.feedgate.support.PodBuilder;
import dev.feedgate.support.StreamReader;
import dev.feedgate.support.TestDatabase;
import dev.feedgate.support.TestEvent;
import dev.feedgate.support.TestPod;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Needs Debian's keystone package, so it runs only on request: {@code src/test/trial keystone}. */
class RealKeystoneTrial {
    private static final TestDatabase DATABASE = TestDatabase.create();

    @AutoClose
    private static RealKeystone keystone;

    @AutoClose
    private static TestPod pod;

    private static String serviceProject;
    private static String serviceUser;

    private final String name = UUID.randomUUID().toString();
    private final String userId = keystone.createUser(name);
    private final String tenant = keystone.createProject(name);

    @BeforeAll
    static void start(@TempDir Path folder) throws IOException, InterruptedException {
        keystone = new RealKeystone(folder);
        keystone.awaitReady();
        serviceProject = keystone.createProject("service");
        serviceUser = keystone.createUser("feedgate");
        keystone.grant("service", serviceUser, "projects/" + serviceProject);
        pod = loggingInAs("feedgate").with("auth.keystone.project", "service").start();
    }

    @Test
    void aTokenReadsUntilItIsRevokedAndTheEventIsPublished() throws IOException {
        String token = readersToken();
        assertThat(pod.publish(TestEvent.user(tenant)))
                .isEqualTo(read(pod, token).ids());
        pod.get(FEED + "/" + serviceProject, "X-Auth-Token", token).expect(401);
        try (StreamReader stream = pod.stream(FEED + "/" + tenant, "X-Auth-Token", token)) {
            assertThat(stream.next().data()).isNull();
            keystone.onToken("DELETE", token).expect(204);
            read(pod, token).expect(200);

            pod.publish(TestEvent.token(token));

            assertThat(stream.next()).isNull();
            read(pod, token).expect(401);
        }
    }

    @Test
    void aDisabledUserIsRefusedOnceTheUserEventIsPublished() {
        String token = readersToken();
        read(pod, token).expect(200);
        keystone.disable(userId);
        pod.publish(TestEvent.user(null).with("resourceId", userId));
        await().untilAsserted(() -> read(pod, token).expect(401));
    }

    @Test
    void onlyAProjectScopeGivesATenantAndAnyScopeAServiceRole() {
        readersToken();
        keystone.grant("admin", userId, "domains/default");
        keystone.grant("cloudfeeds:service-observer", userId, "system");
        read(pod, keystone.issue(name, "unscoped")).expect(401);
        String ofDomain = keystone.issue(name, RealKeystone.DOMAIN);
        read(pod, ofDomain).expect(401);
        pod.get(FEED + "/default", "X-Auth-Token", ofDomain).expect(401);
        pod.get(FEED, "X-Auth-Token", keystone.issue(name, RealKeystone.SYSTEM)).expect(200);
    }

    @Test
    void nonsenseGets401AndSoDoSpellingsOfATokenThatKeystoneWouldAccept() {
        String token = readersToken();
        for (String nonsense : List.of("nonsense", "%&\"<>", "x".repeat(2048), token.substring(0, 100))) {
            read(pod, nonsense).expect(401);
        }
        for (String respelt : List.of(token + "=", "...." + token)) {
            keystone.onToken("GET", respelt).expect(200);
            read(pod, respelt).expect(401);
        }
    }

    @Test
    void aRevokedServiceTokenIsRenewed() {
        read(pod, readersToken()).expect(200);
        keystone.revokeTokensOf(serviceUser);
        // A revocation also covers the tokens that are issued later in its second.
        Instant nextSecond = Instant.now().plusMillis(1100);
        await().until(() -> Instant.now().isAfter(nextSecond));
        read(pod, keystone.issue(name, RealKeystone.project(tenant))).expect(200);
        assertThat(pod.metric("feedgate_keystone_calls_seconds_count", "status=\"401\""))
                .isOne();
    }

    @Test
    void theServiceUserMayInsteadBeASystemReaderButNotAProjectsReader() {
        String token = readersToken();
        String gateway = keystone.createUser("reader");
        keystone.grant("reader", gateway, "system");
        keystone.grant("reader", gateway, "projects/" + serviceProject);
        PodBuilder ofProject = loggingInAs("reader").with("auth.keystone.project", "service");
        try (TestPod enough = loggingInAs("reader").start();
                TestPod tooLittle = ofProject.start()) {
            read(enough, token).expect(200);
            read(tooLittle, token).expect(503);
        }
        assertThat(KeystoneContract.probe(ofProject)).contains("needs the role service");
        assertThat(KeystoneContract.probe(loggingInAs("reader"))).endsWith("[reader]");
    }

    private String readersToken() {
        keystone.grant("cloudfeeds:observer", userId, "projects/" + tenant);
        return keystone.issue(name, RealKeystone.project(tenant));
    }

    private Answer read(TestPod from, String token) {
        return from.get(FEED + "/" + tenant, "X-Auth-Token", token);
    }

    private static PodBuilder loggingInAs(String username) {
        return TestPod.on(DATABASE)
                .with("auth.keystone.url", keystone.url())
                .with("auth.keystone.username", username)
                .with("auth.keystone.password", RealKeystone.PASSWORD)
                .with("auth.keystone.timeout", "30s");
    }
}
