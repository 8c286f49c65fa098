package dev.feedgate.source.keycloak;

import static dev.feedgate.source.Entries.await;
import static dev.feedgate.source.Entries.patiently;
import static dev.feedgate.source.Entries.product;
import static dev.feedgate.support.Client.FEED;
import static java.lang.System.currentTimeMillis;
import static org.assertj.core.api.Assertions.assertThat;

import dev.feedgate.source.Entries;
import dev.feedgate.source.MockServer;
import dev.feedgate.support.Client;
import dev.feedgate.support.LogCapture;
import dev.feedgate.support.PodBuilder;
import dev.feedgate.support.ProcessPod;
import dev.feedgate.support.Signals;
import dev.feedgate.support.TcpProxy;
import dev.feedgate.support.TestDatabase;
import dev.feedgate.support.TestEvent;
import dev.feedgate.support.TestPod;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Each event becomes its entry once, whatever happens to the pods, the database or Keycloak. */
class SourceFaultTest {
    private static final long HOUR = Duration.ofHours(1).toMillis();

    private final TestDatabase database = TestDatabase.create();
    private final List<String> sessions = new ArrayList<>();

    @AutoClose
    private final MockKeycloak keycloak = new MockKeycloak();

    private final PodBuilder settings = keycloak.readBy(TestPod.on(database));

    @Test
    void aDaysBacklogIsReadThroughCrowdedMillisecondsWhileItIsPruned() {
        long start = currentTimeMillis() - HOUR;
        keycloak.logOut(start - 24 * HOUR);
        for (int i = 0; i < 2400; i++) {
            sessions.add("session-" + i);
            long time = start + (i < 900 || i >= 2100 ? i / 7 : 200);
            keycloak.userEvent("LOGOUT", "sessionId", "session-" + i, "time", time);
        }
        keycloak.pruneBehindTheReader();
        try (TestPod pod = settings.start()) {
            awaitEachOnce(pod);
        }
    }

    @Test
    void readingAgainRepeatsNothingAndFindsAPostponedEvent() {
        long time = currentTimeMillis() - HOUR;
        keycloak.resources.put("groups/g/members", List.of(Map.of("id", "member")));
        keycloak.faults.putAll(Map.of("/groups/", 500, "/users/", 500));
        keycloak.adminEvent("CREATE", "REALM_ROLE_MAPPING", "groups/g/role-mappings/realm", "[]", "time", time);
        keycloak.setEnabled("ann", true, time + 1);
        keycloak.userEvent("USER_DISABLED_BY_PERMANENT_LOCKOUT", "userId", "ann", "time", time + 2);
        keycloak.setEnabled("ann", true, time + 3);
        keycloak.setEnabled("ann", false, time + 4);
        String last = keycloak.logOut();
        try (TestPod pod = settings.start()) {
            await(pod, last, "SESSION");
            assertThat(await(pod, "ann", "UPDATE", "SUSPEND", "UNSUSPEND", "SUSPEND"))
                    .allMatch(event -> product(event, "displayName").equals("ann"));
        }

        keycloak.faults.clear();
        keycloak.resources.put("users/ann", Map.of("username", "another name"));
        keycloak.setEnabled("ann", true, currentTimeMillis());
        try (TestPod pod = settings.start()) {
            await(pod, "member", "UPDATE ROLES");
            await(pod, "ann", "UPDATE", "SUSPEND", "UNSUSPEND", "SUSPEND", "UNSUSPEND");
        }
    }

    @Test
    void anEventIsNotPublishedAgainAfterItsEntryHasExpiredAndNoneIsLost() {
        long time = currentTimeMillis() - HOUR;
        keycloak.resources.put("groups/g/members", List.of(Map.of("id", "member", "username", "n")));
        keycloak.faults.put("/groups/", 500);
        keycloak.adminEvent("CREATE", "REALM_ROLE_MAPPING", "groups/g/role-mappings/realm", "[]", "time", time);
        keycloak.adminEvent("DELETE", "USER_SESSION", "sessions/behind-the-group", null, "time", time + 1);
        try (TestPod pod = settings.start()) {
            await(pod, keycloak.logOut(), "SESSION");
        }
        Entries.expireAll(database);
        keycloak.faults.clear();
        sessions.addAll(List.of("member", keycloak.logOut(currentTimeMillis() - 5000)));

        try (TestPod pod = settings.start()) {
            awaitEachOnce(pod);

            database.execute("UPDATE source_entry SET seen = seen - " + 2 * HOUR + " WHERE list = 'admin-events'");
            keycloak.adminEvent("DELETE", "USER_SESSION", "sessions/last", null);
            patiently().until(() -> database.value("SELECT id FROM source_entry WHERE seen < " + time) == null);
        }
    }

    @Test
    void theLogItselfRefusesAnExpiredEntryThatAFrozenPodAppendsLate() {
        try (TestPod pod = settings.start()) {
            await(pod, keycloak.logOut(), "SESSION");
            String id = database.value("SELECT id FROM entry");
            Entries.expireAll(database);

            pod.post(TestEvent.user("t1").with("id", id)).error(409);
        }
    }

    @Test
    void anotherPodTakesOverFromOneThatIsFrozenStoppedOrKilled(@TempDir Path folder) throws IOException {
        try (ProcessPod process = settings.spawn(folder)) {
            awaitEachOnce(process);
            try (TestPod second = settings.start()) {
                assertThat(second.metric("feedgate_source_reading")).isZero();
                logOutSome();
                Signals.whileStopped(process.program().process().toHandle(), () -> {
                    logOutSome();
                    endLeasesUntil(second);
                    awaitEachOnce(second);
                });
                patiently().until(() -> process.metric("feedgate_source_reading") == 0);
                awaitEachOnce(second);
                // From here, only a lease that is handed over can be taken.
                database.execute("""
                        CREATE FUNCTION for_long() RETURNS trigger LANGUAGE plpgsql AS
                            'BEGIN NEW.held_until := now() + interval ''1 hour''; RETURN NEW; END';
                        CREATE TRIGGER for_long BEFORE UPDATE ON source FOR EACH ROW
                            WHEN (NEW.held_until > now()) EXECUTE FUNCTION for_long();
                        UPDATE source SET held_until = held_until""");
            }
            awaitEachOnce(process);

            logOutSome();
            process.program().signal("KILL");
        }
        try (TestPod third = settings.start()) {
            endLeasesUntil(third);
            awaitEachOnce(third);
        }
    }

    @Test
    void aPodThatHasLostTheLeaseCannotMoveThePlace() {
        try (TestPod pod = settings.start()) {
            await(pod, keycloak.logOut(currentTimeMillis() - HOUR), "SESSION");
            CompletableFuture<Void> answers = keycloak.hold("/");
            keycloak.logOut();
            database.execute(
                    "UPDATE source SET pod = lease, tracking_pod = lease, lease = gen_random_uuid(), place = '{}',"
                            + " held_until = now() + interval '1 hour', read_to_end = now() - interval '100 seconds'");
            answers.complete(null);

            patiently().until(() -> pod.metric("feedgate_source_last_success_seconds") > 100);
            assertThat(pod.metric("feedgate_source_reading")).isZero();
            assertThat(database.value("SELECT place FROM source")).isEqualTo("{}");
        }
    }

    @Test
    void nothingIsLostOrDoubledWhileTheDatabaseIsAway() throws IOException {
        try (TcpProxy path = new TcpProxy(database.server().port());
                TestPod pod =
                        settings.with("database.url", database.url(path.port())).start()) {
            awaitEachOnce(pod);
            path.loseAnswerTo("source:staff");
            logOutSome();
            awaitEachOnce(pod);

            path.cut();
            logOutSome();
            patiently().until(() -> pod.metric("feedgate_source_reading") == 0);
            logOutSome();
            path.restore();
            awaitEachOnce(pod);
        }
    }

    @Test
    void anOutageOfKeycloakIsOneLineAndCostsNothing() {
        try (LogCapture log = new LogCapture();
                TestPod pod = settings.start()) {
            awaitEachOnce(pod);
            for (int fault : new int[] {503, MockServer.BREAK_OFF}) {
                double failures = pod.metric("feedgate_source_failures_total");
                keycloak.faults.put("/", fault);
                logOutSome();
                patiently().until(() -> pod.metric("feedgate_source_failures_total") > failures);
            }
            pod.admin("/readyz").expect(200);
            keycloak.faults.clear();
            awaitEachOnce(pod);
            assertThat(log.containing("The source staff (events) is failing")).hasSize(1);
            assertThat(log.containing("s&cret")).isEmpty();
        }
    }

    private void logOutSome() {
        for (int i = 0; i < 10; i++) {
            sessions.add(keycloak.logOut(currentTimeMillis() - i * 500L));
        }
    }

    /** In place of waiting for the lease to run out. */
    private void endLeasesUntil(Client holder) {
        patiently().until(() -> {
            database.execute("UPDATE source SET held_until = now()");
            return holder.metric("feedgate_source_reading") == 1;
        });
        patiently()
                .until(() ->
                        database.value("SELECT held_until > now() FROM source").equals("t"));
    }

    private void awaitEachOnce(Client pod) {
        sessions.add(keycloak.logOut());
        patiently().ignoreExceptions().untilAsserted(() -> await(pod, sessions.get(sessions.size() - 1), "SESSION"));
        patiently()
                .until(
                        () -> database.value("SELECT count(*) FROM entry"),
                        count -> Integer.parseInt(count) >= sessions.size());
        assertThat(Entries.resources(pod, FEED)).hasSameSizeAs(sessions).containsAll(sessions);
    }
}
