package dev.feedgate.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.feedgate.source.keycloak.MockKeycloak;
import dev.feedgate.source.keystone.MockBroker;
import dev.feedgate.source.keystone.MockIdentityApi;
import dev.feedgate.support.PodBuilder;
import dev.feedgate.support.TestPod;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CheckSourcesTest {
    @TempDir
    Path folder;

    @Test
    void namesWhatAKeycloakRealmLacks() throws IOException {
        try (MockKeycloak keycloak = new MockKeycloak()) {
            PodBuilder pod = keycloak.readBy(TestPod.embeddedIn(folder));
            Run healthy = check(pod).expect(Exit.OK);
            assertThat(healthy.out()).contains("source staff: ok, the issuer is " + keycloak.issuer());
            assertThat(healthy.err()).isEmpty();

            keycloak.switches.put("adminEventsDetailsEnabled", false).put("enabledEventTypes", List.of("REVOKE_GRANT"));
            keycloak.faults.put("/users", 403);
            assertThat(check(pod).expect(Exit.FAILED).err())
                    .contains("Include representation", "event types LOGOUT, REGISTER", "the role view-users")
                    .doesNotContain("view-events");

            keycloak.faults.put("/events", 403);
            assertThat(check(pod).expect(Exit.FAILED).err()).contains("the role view-events");

            keycloak.faults.put("/token", 401);
            assertThat(check(pod).expect(Exit.FAILED).err()).contains("check clientId and clientSecret");
        }
    }

    @Test
    void namesWhatAKeystoneLacks() throws IOException {
        try (MockIdentityApi keystone = new MockIdentityApi();
                MockBroker broker = new MockBroker()) {
            PodBuilder pod = keystone.readBy(TestPod.embeddedIn(folder), broker);
            keystone.faults.putAll(Map.of("/OS-REVOKE/", 403, "/users/", 403));
            assertThat(check(pod).expect(Exit.FAILED).err())
                    .contains("--user gate --project service service", "--user gate --project service admin")
                    .contains("warning: the source cloud:", "driver = messagingv2");

            keystone.faults.clear();
            broker.stop();
            assertThat(check(pod).expect(Exit.FAILED).err())
                    .contains("source cloud: the broker at 127.0.0.1:")
                    .doesNotContain("p/ss", "p%2Fss", "role add");
        }
    }

    private Run check(PodBuilder pod) throws IOException {
        return Run.of("check", "--config", Files.writeString(folder.resolve("feedgate.yaml"), pod.yaml()));
    }
}
