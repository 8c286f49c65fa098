package dev.feedgate.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.awaitility.Awaitility.await;

import dev.feedgate.client.FeedException.Conflict;
import dev.feedgate.client.FeedException.Kind;
import dev.feedgate.format.EntryText;
import dev.feedgate.format.Format;
import dev.feedgate.support.FakeServer;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.core.json.JsonObject;
import io.vertx.ext.web.client.WebClientOptions;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FeedClientTest {
    private static final Vertx VERTX = Vertx.vertx();
    private static final EntryText ENTRY = EntryText.of(new JsonObject());

    @AfterAll
    static void stop() {
        VERTX.close().await();
    }

    @ParameterizedTest
    @CsvSource({"520,", "524,", "413, 0", "413, 'Thu, 01 Jan 1970 00:00:00 GMT'"})
    void whatPassesIsRetried(int status, String retryAfter) {
        try (FakeServer server = firstAnswer(response -> {
                    if (retryAfter != null) {
                        response.putHeader("Retry-After", retryAfter);
                    }
                    response.setStatusCode(status).end();
                });
                FeedClient client = new FeedClient(VERTX, server.url(), null)) {
            assertThat(client.publish(List.of(ENTRY)).await()).isEqualTo(new FeedClient.Published(1, 0));
            assertThat(server.requests).hasSize(2);
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {413, 525})
    void whatStaysIsNot(int status) {
        try (FakeServer server =
                        firstAnswer(response -> response.setStatusCode(status).end());
                FeedClient client = new FeedClient(VERTX, server.url(), null)) {
            assertThat(failure(client.publish(List.of(ENTRY))).kind()).isEqualTo(Kind.REFUSED);
        }
    }

    @Test
    void aDateInRetryAfterIsReadByTheServersClock() {
        try (FakeServer server = firstAnswer(response -> response.setStatusCode(429)
                        .putHeader("Date", "Mon, 02 Jun 2003 09:00:00 GMT")
                        .putHeader("Retry-After", "Mon, 02 Jun 2003 09:00:01 GMT")
                        .end());
                FeedClient client = new FeedClient(VERTX, server.url(), null)) {
            client.publish(List.of(ENTRY)).await();
            assertThat(server.between(0, 1)).isGreaterThanOrEqualTo(Duration.ofSeconds(1));
        }
    }

    @Test
    void anEventThatDiffersIsRefusedByName() {
        try (FakeServer server = firstAnswer(response -> response.end("""
                        {"results":[{"id":"a","status":201},{"id":"b","status":409,"differs":true},{"id":"c","status":409}]}"""));
                FeedClient client = new FeedClient(VERTX, server.url(), null)) {
            FeedException failure = failure(client.publish(Collections.nCopies(3, ENTRY)));

            assertThat(failure).hasMessageContainingAll("entry 2 (b)", "differs");
            assertThat(failure.kind()).isEqualTo(Kind.REFUSED);
            assertThat(failure.status()).isEqualTo(409);
            assertThat(failure.conflict())
                    .contains(new Conflict(List.of(new Conflict.Entry(1, "b")), new FeedClient.Published(1, 1)));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "null", "[]", "<html>", "{\"results\":[1],\"feed\":{\"entry\":[{\"id\":7}]}}"})
    void anAnswerThatMakesNoSenseIsAFeedException(String body) {
        try (FakeServer server =
                        new FakeServer((request, http) -> http.response().end(body));
                FeedClient client = new FeedClient(VERTX, server.url(), null)) {
            assertThat(failure(client.publish(List.of(ENTRY))).kind()).isEqualTo(Kind.REFUSED);
            assertThat(failure(client.now()).kind()).isEqualTo(Kind.REFUSED);
        }
    }

    @Test
    void anEmptyBatchIsNoRequestAndAMixedOneIsAMistake() {
        try (FakeServer server = firstAnswer(HttpServerResponse::end);
                FeedClient client = new FeedClient(VERTX, server.url(), null)) {
            assertThat(client.publish(List.of()).await()).isEqualTo(new FeedClient.Published(0, 0));
            assertThatIllegalArgumentException()
                    .isThrownBy(() -> client.publish(List.of(ENTRY, new EntryText(Format.XML, "<entry/>"))));
            assertThat(server.requests).isEmpty();
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"http://127.0.0.1:port/f", "http://:1/f", "http://127.0.0.1:99999999999/f"})
    void aBadAddressIsRefusedAtOnce(String url) {
        assertThatIllegalArgumentException().isThrownBy(() -> new FeedClient(VERTX, url, null));
    }

    @Test
    void closingEndsARequestThatWaitsForItsNextTry() {
        AtomicBoolean waiting = new AtomicBoolean();
        try (FakeServer server = firstAnswer(response ->
                response.setStatusCode(503).putHeader("Retry-After", "3600").end())) {
            FeedClient client = client(server, new Retry(ChronoUnit.FOREVER.getDuration(), why -> waiting.set(true)));
            Future<Position> pending = client.now();
            await().untilTrue(waiting);
            client.close();

            assertThat(List.of(failure(pending), failure(client.now())))
                    .allMatch(failure -> failure.reason().equals("the client is closed"));
        }
    }

    @Test
    void aListenerThatThrowsEndsTheRequest() {
        Retry faulty = new Retry(Duration.ofMinutes(1), why -> {
            throw new IllegalStateException("no logger");
        });
        try (FakeServer server =
                        firstAnswer(response -> response.setStatusCode(503).end());
                FeedClient client = client(server, faulty)) {
            assertThat(failure(client.now())).hasMessageContaining("no logger");
        }
    }

    private static FeedClient client(FakeServer server, Retry retry) {
        return new FeedClient(VERTX, server.url(), null, retry, new WebClientOptions());
    }

    private static FeedException failure(Future<?> outcome) {
        return catchThrowableOfType(FeedException.class, () -> outcome.await(60, TimeUnit.SECONDS));
    }

    /** Later requests are told that their one entry was stored. */
    private static FakeServer firstAnswer(Consumer<HttpServerResponse> first) {
        AtomicBoolean answered = new AtomicBoolean();
        return new FakeServer((request, http) -> {
            if (answered.getAndSet(true)) {
                http.response().end("{\"results\":[{\"status\":201}]}");
            } else {
                first.accept(http.response());
            }
        });
    }
}
