package dev.feedgate.source.keystone;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.feedgate.source.Source;
import dev.feedgate.source.SourceEvent;
import dev.feedgate.source.UnreadableEvent;
import io.vertx.core.Future;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Map;

/** Reads Keystone's notifications. Its place is the broker's queue: a message leaves that once its entries are stored. */
final class NotificationReader implements Source.Reader {
    private static final ObjectMapper JSON = new ObjectMapper();

    private final BrokerQueue queue;
    private final LookUps lookUps;
    private final Future<Void> subscribed;

    NotificationReader(BrokerQueue queue, LookUps lookUps) {
        this.queue = queue;
        this.lookUps = lookUps;
        this.subscribed = queue.subscribe();
    }

    @Override
    public Future<Source.Batch> next() {
        return subscribed.map(ready -> {
            List<SourceEvent> events = queue.take().stream().map(this::event).toList();
            return new Source.Batch(events, events.isEmpty());
        });
    }

    @Override
    public Map<String, Instant> place() {
        return Map.of();
    }

    @Override
    public void close() {
        queue.close();
    }

    private SourceEvent event(BrokerQueue.Message delivered) {
        long tag = delivered.tag();
        Runnable acknowledge = () -> queue.acknowledge(tag);
        String key = "delivery " + tag;
        try {
            JsonNode message = unwrapped(delivered.body());
            key = UnreadableEvent.required(message, "message_id");
            Meaning meaning = KeystoneEvents.ofNotification(message);
            return new SourceEvent(
                    key,
                    KeystoneEvents.time(message, "timestamp"),
                    sink -> lookUps.resolve(meaning, sink),
                    acknowledge);
        } catch (UnreadableEvent cause) {
            return SourceEvent.unreadable(key, cause, acknowledge);
        }
    }

    /** The driver {@code messagingv2} puts the message in an envelope, as a string. */
    private static JsonNode unwrapped(byte[] body) {
        try {
            JsonNode outer = JSON.readTree(body);
            String inner = outer.path("oslo.message").textValue();
            return inner == null ? outer : JSON.readTree(inner);
        } catch (IOException malformed) {
            throw new UnreadableEvent("it is not JSON");
        }
    }
}
