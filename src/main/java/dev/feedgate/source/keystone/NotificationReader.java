package dev.feedgate.source.keystone;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.feedgate.source.Source;
import dev.feedgate.source.SourceEvent;
import dev.feedgate.source.SourceEvent.LookUp;
import dev.feedgate.source.UnreadableEvent;
import io.vertx.core.Future;
import java.io.IOException;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;

/** Reads Keystone's notifications from the broker's queue. A message is acknowledged once its entries are stored. */
final class NotificationReader implements Source.Reader {
    private static final String LIST = "notifications";
    private static final ObjectMapper JSON = new ObjectMapper();

    private final BrokerQueue queue;
    private final LookUps lookUps;
    private final Future<Void> subscribed;
    private int unacknowledged;
    private Instant lastTaken = Instant.EPOCH;
    private Map<String, Instant> place = Map.of();

    NotificationReader(BrokerQueue queue, LookUps lookUps) {
        this.queue = queue;
        this.lookUps = lookUps;
        this.subscribed = queue.subscribe(this::event);
    }

    @Override
    public Future<Source.Batch> next() {
        return subscribed.map(ready -> {
            List<SourceEvent> events = queue.take();
            if (!events.isEmpty()) {
                unacknowledged += events.size();
                Instant sent = events.get(events.size() - 1).time();
                lastTaken = sent.isAfter(Instant.now()) ? Instant.now() : sent;
            }
            return new Source.Batch(events, events.isEmpty());
        });
    }

    /**
     * The broker keeps the real place. This time only says which messages will not be delivered again, so that their
     * ids can be forgotten. It is rounded down so that it seldom has to be stored.
     */
    @Override
    public Map<String, Instant> place() {
        if (unacknowledged == 0 && lastTaken.isAfter(Instant.EPOCH)) {
            place = Map.of(LIST, lastTaken.truncatedTo(ChronoUnit.MINUTES));
        }
        return place;
    }

    @Override
    public void close() {
        queue.close();
    }

    /** Runs on the broker client's thread. The event's translation and acknowledgement run on the event loop. */
    private SourceEvent event(BrokerQueue.Message delivered) {
        long tag = delivered.tag();
        Runnable acknowledge = () -> {
            unacknowledged--;
            queue.acknowledge(tag);
        };
        String key = "delivery " + tag;
        try {
            JsonNode message = unwrapped(delivered.body());
            key = UnreadableEvent.required(message, "message_id");
            Meaning meaning = KeystoneEvents.ofNotification(message);
            Instant time = KeystoneEvents.time(message, "timestamp");
            LookUp lookUp = meaning instanceof Meaning.Incomplete incomplete ? incomplete.lookUp() : null;
            return new SourceEvent(LIST, key, time, lookUp, sink -> lookUps.resolve(meaning, sink), acknowledge);
        } catch (UnreadableEvent cause) {
            return SourceEvent.unreadable(LIST, key, Instant.EPOCH, cause, acknowledge);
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
