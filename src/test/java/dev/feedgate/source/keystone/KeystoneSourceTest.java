package dev.feedgate.source.keystone;

import static dev.feedgate.source.Entries.await;
import static dev.feedgate.source.Entries.patiently;
import static dev.feedgate.source.Entries.product;
import static dev.feedgate.source.Entries.resources;
import static dev.feedgate.support.Client.FEED;
import static org.assertj.core.api.Assertions.assertThat;

import dev.feedgate.source.Entries;
import dev.feedgate.source.MockServer;
import dev.feedgate.support.TcpProxy;
import dev.feedgate.support.TestDatabase;
import dev.feedgate.support.TestPod;
import io.vertx.core.json.JsonObject;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class KeystoneSourceTest {
    private static final TestDatabase DATABASE = TestDatabase.create();

    @AutoClose
    private static final TcpProxy path = new TcpProxy(DATABASE.server().port());

    @AutoClose
    private static final MockIdentityApi keystone = new MockIdentityApi();

    @AutoClose
    private static final MockBroker broker = new MockBroker();

    @AutoClose
    private static final TestPod pod = keystone.readBy(TestPod.on(DATABASE), broker)
            .with("database.url", DATABASE.url(path.port()))
            .start();

    private final String id = UUID.randomUUID().toString();

    @BeforeEach
    void awaitTheBinding() {
        patiently().until(broker::isBound);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            {"audit_id": "ID"}                        | TOKEN    |
            {"audit_chain_id": "ID"}                  | SESSION  | issuedBefore
            {"user_id": "ID", "role_id": "r"}         | TRR_USER | tokenCreationDate
            {"project_id": "ID", "user_id": null}     | TENANT   | issuedBefore
            {"domain_id": "ID"}                       | DOMAIN   | issuedBefore
            """)
    void revocationEvents(String keys, String entry, String limit) {
        Instant second = Instant.now().truncatedTo(ChronoUnit.SECONDS);
        keystone.revoke(second, new JsonObject(keys.replace("ID", id)));

        JsonObject event = await(pod, id, entry).get(0);
        assertThat(event.getInstant("eventTime")).isEqualTo(second);
        if (limit != null) {
            assertThat(Instant.parse(product(event, limit))).isEqualTo(second.plusSeconds(1));
        }
        assertThat(resources(pod, FEED + "/" + id)).hasSize(entry.equals("TENANT") ? 1 : 0);
        assertThat(resources(pod, FEED + "/t9")).contains(id);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            user.created            | {"resource_info": "ID"}                  | CREATE
            user.deleted            | {"resource_info": "ID"}                  | DELETE
            user.updated            | {"resource_info": "ID"}                  | UPDATE
            role_assignment.created | {"user": "ID", "domain": "d"}            | UPDATE ROLES
            group.updated           | {"resource_info": "g", "actor_id": "ID"} | UPDATE GROUPS
            domain.updated          | {"resource_info": "ID"}                  | DOMAIN
            """)
    void notificationsAboutWhatIsGoneByNow(String type, String payload, String entry) {
        Instant time = Instant.now().truncatedTo(ChronoUnit.MILLIS);
        broker.publish(
                message(type, new JsonObject(payload.replace("ID", id)), time).encode());
        assertThat(await(pod, id, entry).get(0).getInstant("eventTime")).isEqualTo(time);
    }

    @Test
    void anUpdateIsWhatTheLookUpFindsAndAMessageThatComesAgainChangesNothing() {
        for (boolean enabled : new boolean[] {true, false, true, true}) {
            keystone.set("user", id, JsonObject.of("name", "ann", "enabled", enabled));
            String sent = notify("user.updated", id);
            awaitAcknowledged();
            keystone.set("user", id, JsonObject.of("name", "ann", "enabled", !enabled));
            broker.publish(sent);
            awaitAcknowledged();
        }
        assertThat(await(pod, id, "UPDATE", "SUSPEND", "UNSUSPEND", "UPDATE"))
                .allMatch(event -> product(event, "displayName").equals("ann"));
    }

    @Test
    void onlyADisabledProjectOrDomainIsRevoked() {
        for (boolean enabled : new boolean[] {true, false}) {
            keystone.set("project", id, JsonObject.of("enabled", enabled));
            keystone.set("project", "d" + id, JsonObject.of("enabled", enabled, "is_domain", true));
            keystone.set("domain", "d" + id, JsonObject.of("enabled", enabled));
            notify("project.updated", id);
            notify("project.updated", "d" + id);
            notify("domain.updated", "d" + id);
            awaitAcknowledged();
        }
        await(pod, id, "TENANT");
        await(pod, "d" + id, "DOMAIN");
        assertThat(resources(pod, FEED + "/" + id)).containsExactly(id);
    }

    @Test
    void aMessageStaysInTheQueueUntilItsLookUpWorksAndHoldsNothingUp() {
        List<String> members = IntStream.range(0, 600).mapToObj(n -> id + n).toList();
        keystone.resources.put(
                "groups/g/users",
                Map.of(
                        "users",
                        members.stream()
                                .map(user -> Map.of("id", user, "name", "n"))
                                .toList()));
        keystone.faults.put("/groups/", MockServer.BREAK_OFF);
        JsonObject payload = JsonObject.of("group", "g", "project", id);
        broker.publish(
                message("role_assignment.deleted", payload, Instant.now()).encode());
        notify("user.deleted", id);
        await(pod, id, "DELETE");
        patiently().until(() -> broker.messages() == 1);

        keystone.faults.clear();
        awaitAcknowledged();
        assertThat(resources(pod, FEED + "/" + id)).isEqualTo(members);
    }

    @Test
    void lookUpsThatHangHoldUpNeitherOtherMessagesNorRevocationEvents() {
        CompletableFuture<Void> answers = keystone.hold("/groups/");
        for (int i = 0; i < 1100; i++) {
            JsonObject payload = JsonObject.of("group", id + i % 20);
            keystone.resources.put("groups/" + id + i % 20 + "/users", Map.of("users", List.of()));
            broker.publish(
                    message("role_assignment.deleted", payload, Instant.now()).encode());
        }
        keystone.set("user", id, JsonObject.of("name", "ann", "enabled", false));
        notify("user.updated", id);
        await(pod, id, "SUSPEND");
        keystone.revoke(Instant.now(), JsonObject.of("user_id", id));
        await(pod, id, "SUSPEND", "TRR_USER");

        answers.complete(null);
        awaitAcknowledged();
    }

    @Test
    void aMessageThatComesAgainAfterItsEntryHasExpiredChangesNothing() {
        String sent = notify("user.deleted", id);
        awaitAcknowledged();
        Entries.expireAll(DATABASE);

        broker.publish(sent);
        awaitAcknowledged();

        assertThat(DATABASE.value("SELECT count(*) FROM entry")).isEqualTo("0");
    }

    @Test
    void whatIsUnreadableIsCountedAndWhatIsUnknownIsPassedOver() {
        double before = pod.metric("feedgate_source_unreadable_events_total");
        broker.publish("<not json>");
        broker.publish("\"" + "x".repeat(100_000) + "\"");
        broker.publish(message("user.created", JsonObject.of(), Instant.now()).encode());
        keystone.revoke(Instant.now(), JsonObject.of("user_id", id, "issued_before", "soon"));
        notify("group.updated", id);
        notify("endpoint.created", id);
        broker.publish(
                message("role_assignment.created", JsonObject.of("user", id, "outcome", "failure"), Instant.now())
                        .encode());
        keystone.revoke(Instant.now(), JsonObject.of("project_id", id, "role_id", "r"));
        awaitAcknowledged();
        int polls = keystone.requests("/events");
        patiently().until(() -> keystone.requests("/events") > polls + 2);

        await(pod, id);
        assertThat(pod.metric("feedgate_source_unreadable_events_total")).isEqualTo(before + 4);
    }

    @Test
    void aSecondThatWasReadIsReadAgainAndARevokedServiceTokenIsRenewed() {
        Instant second = Instant.now();
        keystone.revoke(second, JsonObject.of("user_id", id));
        await(pod, id, "TRR_USER");
        keystone.revokeServiceTokens();
        keystone.revoke(second, JsonObject.of("audit_id", id));
        await(pod, id, "TRR_USER", "TOKEN");
    }

    @Test
    void revocationsGoOnWithoutTheBrokerWhoseQueueIsKeptAndBoundAgain() {
        keystone.faults.put("/users/", 503);
        keystone.set("user", id, JsonObject.of("enabled", false));
        notify("user.updated", id);
        broker.stop();
        keystone.faults.clear();
        keystone.revoke(Instant.now(), JsonObject.of("user_id", "other" + id));
        await(pod, "other" + id, "TRR_USER");

        broker.start();
        awaitTheBinding();
        await(pod, id, "SUSPEND");
        notify("user.deleted", id);
        await(pod, id, "SUSPEND", "DELETE");
    }

    @Test
    void nothingIsAcknowledgedWhileTheDatabaseIsAway() {
        awaitAcknowledged();
        path.cut();
        notify("user.created", id);
        keystone.revoke(Instant.now(), JsonObject.of("user_id", "other" + id));
        patiently().until(() -> pod.metric("feedgate_source_reading") == 0);
        assertThat(broker.messages()).isOne();

        path.restore();
        awaitAcknowledged();
        await(pod, id, "CREATE");
        await(pod, "other" + id, "TRR_USER");
    }

    /** Returns what it has sent: a message in its envelope. */
    private static String notify(String type, String resource) {
        JsonObject message = message(type, JsonObject.of("resource_info", resource), Instant.now());
        String sent = JsonObject.of("oslo.version", "2.0", "oslo.message", message.encode())
                .encode();
        broker.publish(sent);
        return sent;
    }

    private static JsonObject message(String type, JsonObject payload, Instant time) {
        return JsonObject.of("message_id", UUID.randomUUID().toString(), "event_type", "identity." + type)
                .put("timestamp", time.toString().replace('T', ' ').replace("Z", ""))
                .put("payload", payload);
    }

    private static void awaitAcknowledged() {
        patiently().until(() -> broker.messages() == 0);
    }
}
