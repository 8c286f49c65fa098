package dev.feedgate.source.keycloak;

import com.fasterxml.jackson.databind.JsonNode;
import dev.feedgate.feed.Text;
import dev.feedgate.source.Loops;
import dev.feedgate.source.ReadWindow;
import dev.feedgate.source.SourceEvent;
import dev.feedgate.source.SourceEvent.LookUp;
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

/** Fetches the new events of one of a realm's two lists, user events or admin events, a few at a time. */
final class EventList {
    /** How far apart the two events for one change of password can be. */
    private static final Duration TWINS_WITHIN = Duration.ofSeconds(1);

    private static final int MAX_TWINS = 1000;

    /** The new events that the reader has not taken yet, oldest first. */
    final Deque<SourceEvent> fetched = new ArrayDeque<>();

    private final AdminApi api;
    private final String name;
    private final String query;
    private final BiFunction<JsonNode, Instant, Meaning> meaning;
    private final LookUps lookUps;
    private final ReadWindow window;
    private final Map<String, Instant> lastPasswordUpdates = new LinkedHashMap<>();
    private @Nullable EventPages pages;

    /** @param query the list's path and filter, ready for a further parameter */
    EventList(
            AdminApi api,
            String name,
            String query,
            BiFunction<JsonNode, Instant, Meaning> meaning,
            LookUps lookUps,
            Instant from) {
        this.api = api;
        this.name = name;
        this.query = query;
        this.meaning = meaning;
        this.lookUps = lookUps;
        this.window = new ReadWindow(from, Clock.systemUTC());
    }

    /** Asks for a little more than the window, since the window's edge could separate the two events for a password. */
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
        Instant time = EventPages.time(event).orElse(null);
        if (time == null) {
            if (window.admitUndated(id)) {
                UnreadableEvent cause = new UnreadableEvent("it has no time, or is too large");
                fetched.add(SourceEvent.unreadable(name, id, Instant.EPOCH, cause, () -> {}));
            }
            return;
        }
        Instant first = UserEvents.changesPassword(event) ? firstOfTwins(event, time) : null;
        String key = first == null ? id : "password " + event.path("userId").asText() + " " + first.toEpochMilli();
        Instant at = first == null ? time : first;
        if (window.admit(key, at)) {
            fetched.add(sourceEvent(event, key, at));
        }
    }

    private SourceEvent sourceEvent(JsonNode event, String key, Instant time) {
        Runnable done = () -> window.done(key);
        try {
            Meaning meant = meaning.apply(event, time);
            LookUp lookUp = meant instanceof Meaning.Incomplete incomplete ? incomplete.lookUp() : null;
            return new SourceEvent(name, key, time, lookUp, sink -> lookUps.resolve(meant, sink), done);
        } catch (RuntimeException unreadable) {
            // Whatever is wrong with one event, it must not stop the list.
            return SourceEvent.unreadable(name, key, time, unreadable, done);
        }
    }

    /**
     * A change of password is an UPDATE_PASSWORD and then an UPDATE_CREDENTIAL, and a realm may store either or both.
     * Both events get the time of the first, which gives them the same key.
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
