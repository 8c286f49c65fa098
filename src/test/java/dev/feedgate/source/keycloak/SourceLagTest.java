package dev.feedgate.source.keycloak;

import static dev.feedgate.source.Entries.await;
import static dev.feedgate.source.Entries.patiently;
import static org.assertj.core.api.Assertions.assertThat;

import dev.feedgate.config.SourceSettings;
import dev.feedgate.source.Source;
import dev.feedgate.source.SourceVerticle;
import dev.feedgate.source.TestStore;
import dev.feedgate.store.SourceLags;
import dev.feedgate.support.LogCapture;
import dev.feedgate.support.PodBuilder;
import dev.feedgate.support.TestDatabase;
import dev.feedgate.support.TestPod;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.time.Duration;
import java.util.List;
import java.util.function.Function;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** When a source counts as read to its end, and what the log says when the server cannot be read in full. */
class SourceLagTest {
    private static final String CAUGHT_UP = "SELECT caught_up FROM source";

    private final TestDatabase database = TestDatabase.create();

    @AutoClose
    private final MockKeycloak keycloak = new MockKeycloak();

    private final PodBuilder settings = keycloak.readBy(TestPod.on(database));

    @Test
    void aPodWithoutTheLeaseKnowsWhetherTheSourceHasBeenReadLately() {
        keycloak.faults.put("/", 503);
        try (TestPod reader = settings.start();
                TestStore other = new TestStore(settings)) {
            patiently().until(() -> reader.metric("feedgate_source_reading") == 1);
            Function<SourceSettings, Source> sources =
                    source -> new KeycloakSource(other.vertx, (SourceSettings.Keycloak) source.server(), List.of());
            other.vertx
                    .deployVerticle(new SourceVerticle(other.settings, other.store, sources, new SimpleMeterRegistry()))
                    .await();
            SourceLags lags = other.store.view().sourceLags();
            awaitRenewal();
            assertThat(lags.isReadWithin("staff", Duration.ofDays(1))).isFalse();

            keycloak.faults.clear();
            patiently().until(() -> lags.isReadWithin("staff", Duration.ofMinutes(1)));
            keycloak.faults.put("/", 503);

            patiently().until(() -> !lags.isReadWithin("staff", Duration.ofSeconds(2)));
            assertThat(reader.metric("feedgate_source_reading")).isOne();
        }
    }

    @Test
    void aSwitchThatIsOffIsAFailureWhileSavedEventsArePublished() {
        keycloak.switches.put("adminEventsEnabled", false);
        try (LogCapture log = new LogCapture();
                TestPod pod = settings.start()) {
            keycloak.userEvent("LOGOUT", "sessionId", "saved");
            await(pod, "saved", "SESSION");
            awaitRenewal();

            assertThat(log.containing("is failing")).singleElement().asString().contains("adminEventsEnabled is off");
            assertThat(database.value(CAUGHT_UP)).isNull();

            keycloak.switches.put("adminEventsEnabled", true);
            patiently().until(() -> database.value(CAUGHT_UP) != null);
        }
    }

    @Test
    void anEventThatWaitsForALookUpShowsInTheMetricAndNotInTheLag() {
        keycloak.faults.put("/groups/", 503);
        keycloak.adminEvent("CREATE", "REALM_ROLE_MAPPING", "groups/g/role-mappings/realm", "[]");
        try (TestPod pod = settings.start()) {
            patiently().until(() -> pod.metric("feedgate_source_last_success_seconds") > 1.5);
            patiently()
                    .until(() ->
                            "t".equals(database.value("SELECT caught_up > read_to_end + interval '1 s' FROM source")));
        }
    }

    @Test
    void theLeaseIsTakenFromAPodThatDoesNotTrackTheLag() {
        settings.start().close();
        database.execute("UPDATE source SET pod = gen_random_uuid(), held_until = now() + interval '1 hour'");
        try (TestPod pod = settings.start()) {
            await(pod, keycloak.logOut(), "SESSION");
        }
    }

    @Test
    void aKeycloakThatIsTooOldIsNamedAsThat() {
        keycloak.faults.put("events", 400);
        try (LogCapture log = new LogCapture();
                TestPod pod = settings.start()) {
            patiently().until(() -> pod.metric("feedgate_source_failures_total") > 0);

            patiently()
                    .untilAsserted(() -> assertThat(log.containing("is failing"))
                            .singleElement()
                            .asString()
                            .contains("too old", "26.5"));
        }
    }

    private void awaitRenewal() {
        String before = database.value("SELECT held_until FROM source");
        patiently().until(() -> !before.equals(database.value("SELECT held_until FROM source")));
    }
}
