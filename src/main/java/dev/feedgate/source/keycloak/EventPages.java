package dev.feedgate.source.keycloak;

import com.fasterxml.jackson.databind.JsonNode;
import dev.feedgate.remote.JsonItems;
import dev.feedgate.remote.RemoteFailure;
import io.vertx.core.Future;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One pass through one of a realm's event lists, oldest first. A pass gives some events twice.
 *
 * <p>Offsets would skip events, since Keycloak prunes the list and has no order within a millisecond. So each page
 * begins with the last millisecond of the page before. If all events of a full page share one millisecond, that page is
 * asked for again with a higher limit.
 */
final class EventPages {
    static final String TOO_OLD = "this Keycloak is too old to list events in order from a given millisecond, which"
            + " needs 26.2; upgrade it to 26.5 or newer, which reports every logout";

    private static final int PAGE_SIZE = 1000;

    private final AdminApi api;
    private final String query;
    private long from;
    private long last;
    private long size = PAGE_SIZE;
    private long received;
    private @Nullable JsonItems page;
    private boolean ended;

    /** @param query the list's path and filter, ready for a further parameter */
    EventPages(AdminApi api, String query, Instant from) {
        this.api = api;
        this.query = query;
        this.from = Math.max(0, from.toEpochMilli());
    }

    static Optional<Instant> time(JsonNode event) {
        JsonNode time = event.path("time");
        return time.canConvertToLong() ? Optional.of(Instant.ofEpochMilli(time.longValue())) : Optional.empty();
    }

    /** The next few events, or none at the end of the pass. */
    Future<List<JsonNode>> next() {
        if (ended) {
            return Future.succeededFuture(List.of());
        }
        Future<JsonItems> open = page == null ? request() : Future.succeededFuture(page);
        return open.compose(JsonItems::next).compose(events -> {
            if (events.isEmpty()) {
                turnPage();
                return next();
            }
            requireOldestFirst(events);
            received += events.size();
            events.forEach(event -> last = Math.max(last, event.path("time").asLong()));
            return Future.succeededFuture(events);
        });
    }

    void close() {
        ended = true;
        if (page != null) {
            page.close();
        }
    }

    private Future<JsonItems> request() {
        return api.list(query + "direction=asc&dateFrom=" + from + "&max=" + size)
                .map(items -> {
                    if (items.status() == 400) {
                        throw new RemoteFailure(TOO_OLD);
                    }
                    if (items.status() != 200) {
                        throw api.refusal(items.status(), "its events", "view-events");
                    }
                    page = items;
                    if (ended) {
                        items.close();
                    }
                    return items;
                });
    }

    /** A server that ignores {@code direction} gives the newest events first, and paging would skip the older ones. */
    private static void requireOldestFirst(List<JsonNode> events) {
        List<Instant> times =
                events.stream().flatMap(event -> time(event).stream()).toList();
        if (!times.isEmpty() && times.get(0).isAfter(times.get(times.size() - 1))) {
            throw new RemoteFailure(TOO_OLD);
        }
    }

    private void turnPage() {
        ended |= received < size;
        size = last > from ? PAGE_SIZE : size * 4;
        from = Math.max(from, last);
        received = 0;
        page = null;
    }
}
