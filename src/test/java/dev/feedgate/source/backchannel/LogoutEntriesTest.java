package dev.feedgate.source.backchannel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.feedgate.auth.oidc.LogoutToken;
import dev.feedgate.config.Settings;
import dev.feedgate.feed.Refusal;
import dev.feedgate.source.Entries;
import dev.feedgate.source.TestStore;
import dev.feedgate.support.Client;
import dev.feedgate.support.PodBuilder;
import dev.feedgate.support.TestDatabase;
import dev.feedgate.support.TestPod;
import io.vertx.core.json.JsonObject;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** Stores logouts through a store of the test's own, and reads their entries from a pod on the same database. */
class LogoutEntriesTest {
    private static final String ISSUER = "http://127.0.0.1:1/sso";
    private static final TestDatabase DATABASE = TestDatabase.create();

    @AutoClose
    private static final TestStore own = new TestStore(TestPod.on(DATABASE));

    @AutoClose
    private static final TestPod pod = TestPod.on(DATABASE).start();

    private final String user = UUID.randomUUID().toString();
    private final String session = UUID.randomUUID().toString();
    private final Instant issuedAt = Instant.now().truncatedTo(ChronoUnit.SECONDS);

    @Test
    void aLogoutRevokesItsSessionAndItsUsersTokensAtEachListedClientOnce() {
        LogoutEntries entries = entries(false);

        entries.store(logout(user, session)).await();
        entries.store(logout(user, session)).await();

        JsonObject event = Entries.await(pod, session, "SESSION").get(0);
        Entries.await(pod, user, "USER web", "USER mobile");
        assertThat(Entries.product(event, "issuer")).isEqualTo(ISSUER);
        assertThat(Instant.parse(Entries.product(event, "issuedBefore"))).isEqualTo(issuedAt.plusSeconds(1));
        assertThat(Entries.events(pod, Client.FEED + "/t1?search=(cat=user:" + user + ")"))
                .containsExactly(event);
    }

    @Test
    void sessionsOnlyRevokesTheUserOnlyWithoutASession() {
        entries(true).store(logout(user, session)).await();
        entries(true).store(logout("other" + user, null)).await();

        Entries.await(pod, "other" + user, "USER web", "USER mobile");
        Entries.await(pod, session, "SESSION");
        Entries.await(pod, user);
    }

    @Test
    void aNameThatAnEntryWouldChangeGivesNoEntry() {
        LogoutEntries entries = entries(false);
        for (String bad : List.of(user + " ", user + "x".repeat(255), user + "\0", "")) {
            assertThatThrownBy(() -> entries.store(logout(bad, bad)).await())
                    .isInstanceOfSatisfying(
                            Refusal.class,
                            refusal -> assertThat(refusal.status()).isEqualTo(400));
            String goodSession = UUID.randomUUID().toString();
            entries.store(logout(bad, goodSession)).await();
            Entries.await(pod, goodSession, "SESSION");
        }
        Entries.await(pod, user);
    }

    @Test
    void aReplayAddsNothingAfterAnotherPodsShortRetentionHasRemovedTheEntries() {
        LogoutEntries entries = entries(false);
        entries.store(logout(user, session)).await();
        Entries.expireAll(DATABASE);

        entries.store(logout(user, session)).await();

        assertThat(DATABASE.value("SELECT count(*) FROM entry")).isEqualTo("0");
    }

    private LogoutToken logout(String sub, String sid) {
        return new LogoutToken("header." + user + sub + sid, sub, sid, List.of("mobile", "stranger", "web"), issuedAt);
    }

    private static LogoutEntries entries(boolean sessionsOnly) {
        Map<String, Object> backchannel =
                Map.of("issuer", ISSUER, "clients", List.of("web", "mobile", "kiosk"), "sessionsOnly", sessionsOnly);
        PodBuilder builder = TestPod.on(DATABASE)
                .with("auth.issuers", List.of(Map.of("url", ISSUER)))
                .with("sources", List.of(Map.of("name", "sso", "tenants", "t1", "backchannel", backchannel)));
        Settings settings = Settings.parse(builder.yaml(), Map.of());
        return new LogoutEntries(settings, settings.sources().get(0), own.store);
    }
}
