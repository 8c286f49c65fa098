package dev.feedgate.observe;

import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.spi.LoggingEvent;
import ch.qos.logback.classic.spi.ThrowableProxy;
import dev.feedgate.config.Settings.Log.Layout;
import io.vertx.core.json.JsonObject;
import java.time.Instant;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.slf4j.event.KeyValuePair;

class LogLayoutTest {
    @Test
    void textIsTimeLevelLoggerMessageAndFields() {
        assertThat(new LogLayout(Layout.TEXT).doLayout(event("request", "/a/b")))
                .isEqualTo("2026-01-31T19:42:35.000Z INFO  access: request path=/a/b status=200\n");
    }

    @Test
    void jsonHasTheSameWithNumbersAsNumbers() {
        assertThat(new LogLayout(Layout.JSON).doLayout(event("request", "/a/b")))
                .isEqualTo("""
                {"time":"2026-01-31T19:42:35.000Z","level":"INFO","logger":"access","message":"request","path":"/a/b","status":200}
                """);
    }

    @Test
    void aValueCannotPassForAnotherField() {
        assertThat(new LogLayout(Layout.TEXT).doLayout(event("request", "/a\" status=500")))
                .endsWith(" path=\"/a\\\" status=500\" status=200\n");
    }

    @ParameterizedTest
    @ValueSource(ints = {'\n', '\r', 0, 0x0B, 0x1B, 0x7F, 0x85, 0x9B, 0x2028, 0x2029, 0x202E, 0xE0001})
    void noCharacterStartsALineOrSteersATerminal(int character) {
        String forged = "a\\" + Character.toString(character) + "2026-01-31T19:42:35.000Z ERROR $1 forged";
        LoggingEvent event = event(forged, forged);
        event.setThrowableProxy(new ThrowableProxy(new IllegalStateException(forged)));

        for (Layout layout : Layout.values()) {
            assertThat(new LogLayout(layout).doLayout(event)).matches("[ -~]*forged[ -~]*\n");
        }
        JsonObject json = new JsonObject(new LogLayout(Layout.JSON).doLayout(event));
        assertThat(json.getString("message")).isEqualTo(forged);
        assertThat(json.getString("path")).isEqualTo(forged);
        assertThat(json.getString("error")).contains(forged, "LogLayoutTest.java");
    }

    private static LoggingEvent event(String message, String path) {
        LoggingEvent event = new LoggingEvent();
        event.setInstant(Instant.parse("2026-01-31T19:42:35Z"));
        event.setLevel(Level.INFO);
        event.setLoggerName("dev.feedgate.access");
        event.setMessage(message);
        event.addKeyValuePair(new KeyValuePair("path", path));
        event.addKeyValuePair(new KeyValuePair("principal", null));
        event.addKeyValuePair(new KeyValuePair("status", 200));
        return event;
    }
}
