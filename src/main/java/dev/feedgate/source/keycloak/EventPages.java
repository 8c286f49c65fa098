package dev.feedgate.source.keycloak;

import com.fasterxml.jackson.databind.JsonNode;
import dev.feedgate.remote.JsonItems;
import io.vertx.core.Future;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One pass through one of a realm's event lists, oldest first. It gives some events twice.
 *
 * <p>Offsets would skip events, since Keycloak prunes the list and has no order within a millisecond. So each page
 * begins with the last millisecond of the one before, and a page that one millisecond fills is asked for again, longer.
 */
final class EventPages {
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

    /** None at the end. */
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

    private void turnPage() {
        ended |= received < size;
        size = last > from ? PAGE_SIZE : size * 4;
        from = Math.max(from, last);
        received = 0;
        page = null;
    }
}
