package dev.feedgate.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.feedgate.support.Client;
import dev.feedgate.support.LogCapture;
import dev.feedgate.support.PodBuilder;
import dev.feedgate.support.TestPod;
import io.vertx.core.json.JsonObject;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RevokeTest {
    @AutoClose
    private static final TestPod POD = TestPod.onNewDatabase().start();

    private static final String FEED = POD.url(Client.FEED);

    @ParameterizedTest
    @CsvSource({
        "--user,    u-1,                             USER,",
        "--session, s-1,                             SESSION,",
        "--client,  shop,                            CLIENT,",
        "--tenant,  hybrid:1,                        TENANT, hybrid:1",
        "--tenant,  two words,                       TENANT,",
        "--issuer,  https://sso.example.com/realms/a, ISSUER,"
    })
    void eachOptionPublishesARevocationAsOfNow(String option, String id, String by, String tenants) {
        Instant start = Instant.now().truncatedTo(ChronoUnit.MILLIS);
        JsonObject event = published(Run.of("revoke", FEED, option, id));
        JsonObject product = event.getJsonObject("product");

        assertThat(event.getString("resourceId")).isEqualTo(id);
        assertThat(product.getString("by")).isEqualTo(by);
        assertThat(product.getString("tenants")).isEqualTo(tenants);
        assertThat(product.getInstant("issuedBefore")).isBetween(start, Instant.now());
    }

    @Test
    void anIssuerNarrowsARevocationAndTheReasonIsItsSummary() {
        Run revoke = Run.of("revoke", FEED, "--user", "u-2", "--issuer", "https://sso", "--reason", "<lost> & found");

        JsonObject product = published(revoke).getJsonObject("product");
        assertThat(product.getString("by")).isEqualTo("USER");
        assertThat(product.getString("issuer")).isEqualTo("https://sso");
        assertThat(entry(revoke).getString("summary")).isEqualTo("<lost> & found");
        assertThat(revoke.err()).contains("--user is the user's id").doesNotContain("all of");
    }

    @ParameterizedTest
    @CsvSource({"--user, '', --issuer, https://sso", "--issuer, '', --client, shop", "--reason, ' ', --user, u-1"})
    void anEmptyValueIsRefused(String option, String empty, String other, String value) {
        assertThat(Run.of("revoke", FEED, option, empty, other, value).failure(Exit.USAGE))
                .contains(option + " is empty");
    }

    @Test
    void aWideRevocationGetsANoteAndThePodLogsItsPublisher() {
        try (LogCapture log = new LogCapture()) {
            Run.of("revoke", FEED, "--session", "narrow").expect(Exit.OK);
            Run revoke = Run.of("revoke", FEED, "--issuer", "https://wide").expect(Exit.OK);

            assertThat(revoke.err()).contains("all of that issuer's tokens");
            assertThat(log.containing("published the revocation"))
                    .singleElement()
                    .asString()
                    .contains("static:publisher", entry(revoke).getString("id"), "by ISSUER of 'https://wide'");
        }
    }

    @Test
    void beforeSetsTheTime() {
        JsonObject event = published(Run.of("revoke", FEED, "--user", "u-1", "--before", "2025-06-02T11:00:00+02:00"));
        assertThat(event.getJsonObject("product").getString("issuedBefore")).isEqualTo("2025-06-02T09:00:00Z");
    }

    @Test
    void oneTokenGetsAnInvalidationAndIsNotPrinted() {
        Run revoke = Run.of("revoke", FEED, "--token-id", "hunter2");
        JsonObject event = published(revoke);

        assertThat(event.getString("resourceId")).isEqualTo("hunter2");
        assertThat(event.getJsonObject("product").getString("resourceType")).isEqualTo("TOKEN");
        assertThat(revoke.out() + revoke.err()).doesNotContain("hunter2");
    }

    @Test
    void aRefusalHasItsExitCode() {
        assertThat(Run.of("revoke", FEED, "--user", "u-1", "--before", "2999-01-01T00:00:00Z")
                        .failure(Exit.BAD_ENTRY))
                .contains("10 minutes ahead");
        new Run()
                .withToken(PodBuilder.SERVICE)
                .start("revoke", FEED, "--user", "u-1")
                .failure(Exit.ACCESS);
        assertThat(Run.of("revoke", FEED, "--user", " ").failure(Exit.USAGE)).contains("is empty");
    }

    /** The event of the entry whose id the command printed. */
    private static JsonObject published(Run revoke) {
        return entry(revoke).getJsonObject("content").getJsonObject("event");
    }

    private static JsonObject entry(Run revoke) {
        String line = revoke.lines().get(0);
        return POD.get(Client.FEED + "/entries/" + line.substring(line.indexOf("urn:uuid:")), "Accept", Client.JSON)
                .entry();
    }
}
