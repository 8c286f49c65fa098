package dev.feedgate.source.keycloak;

import com.fasterxml.jackson.databind.JsonNode;
import dev.feedgate.feed.Text;
import dev.feedgate.source.Loops;
import dev.feedgate.source.ReadWindow;
import dev.feedgate.source.SourceEvent;
import dev.feedgate.source.UnreadableEvent;
import io.vertx.core.Future;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** The new events of one of a realm's two lists, a few at a time. */
final class EventList {
    /** How far apart the two events for one change of password can be. */
    private static final Duration TWINS_WITHIN = Duration.ofSeconds(1);

    private static final int MAX_TWINS = 1000;

    /** Fetched, and not yet handed on. */
    final Deque<SourceEvent> fetched = new ArrayDeque<>();

    private final AdminApi api;
    private final String query;
    private final BiFunction<JsonNode, Instant, Meaning> meaning;
    private final LookUps lookUps;
    private final ReadWindow window;
    private final Map<String, Instant> lastPasswordUpdates = new LinkedHashMap<>();
    private @Nullable EventPages pages;

    EventList(
            AdminApi api, String query, BiFunction<JsonNode, Instant, Meaning> meaning, LookUps lookUps, Instant from) {
        this.api = api;
        this.query = query;
        this.meaning = meaning;
        this.lookUps = lookUps;
        this.window = new ReadWindow(from, Clock.systemUTC());
    }

    /** Asks for a little more than the window, whose edge could part the two events for a password. */
    void beginPass() {
        pages = new EventPages(api, query, window.beginPass().minus(TWINS_WITHIN));
    }

    /** Whether the pass has more to fetch. */
    boolean isOpen() {
        return pages != null;
    }

    /** Fetches until there is a new event, or the pass ends. */
    Future<Void> fill() {
        return Loops.until(() -> pages == null || !fetched.isEmpty()
                ? Future.succeededFuture(true)
                : pages.next().map(events -> {
                    events.forEach(this::admit);
                    if (events.isEmpty()) {
                        pages = null;
                        window.endPass();
                    }
                    return false;
                }));
    }

    Instant place() {
        return window.place();
    }

    void close() {
        if (pages != null) {
            pages.close();
        }
    }

    private void admit(JsonNode event) {
        String id = event.path("id").isTextual() ? event.get("id").asText() : Text.sha256(event.toString());
        Instant time = KeycloakEvents.time(event).orElse(null);
        if (time == null) {
            if (window.admitUndated(id)) {
                UnreadableEvent cause = new UnreadableEvent("it has no time, or is too large");
                fetched.add(SourceEvent.unreadable(id, cause, () -> {}));
            }
            return;
        }
        Instant first = KeycloakEvents.changesPassword(event) ? firstOfTwins(event, time) : null;
        String key = first == null ? id : "password " + event.path("userId").asText() + " " + first.toEpochMilli();
        Instant at = first == null ? time : first;
        if (window.admit(key, at)) {
            Future<Meaning> meant = Future.succeededFuture(event).map(json -> meaning.apply(json, at));
            fetched.add(new SourceEvent(
                    key, at, sink -> meant.compose(found -> lookUps.resolve(found, sink)), () -> window.done(key)));
        }
    }

    /**
     * A change of password is an UPDATE_PASSWORD and then an UPDATE_CREDENTIAL, and a realm may store either or both.
     * Both get the time of the first, and with it one key.
     */
    private Instant firstOfTwins(JsonNode event, Instant time) {
        String user = event.path("userId").asText();
        if (event.path("type").asText().equals("UPDATE_PASSWORD")) {
            lastPasswordUpdates.remove(user);
            lastPasswordUpdates.put(user, time);
            if (lastPasswordUpdates.size() > MAX_TWINS) {
                lastPasswordUpdates.remove(
                        lastPasswordUpdates.keySet().iterator().next());
            }
        }
        Instant first = lastPasswordUpdates.getOrDefault(user, time);
        return first.isAfter(time) || first.plus(TWINS_WITHIN).isBefore(time) ? time : first;
    }
}
