package dev.feedgate.source.keycloak;

import static java.util.stream.Collectors.joining;

import dev.feedgate.source.Source;
import dev.feedgate.source.SourceEvent;
import io.vertx.core.Future;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** Merges a realm's two lists by time, since a user event locks a user out and an admin event enables the user again. */
final class KeycloakReader implements Source.Reader {
    private static final String USERS = "events";
    private static final String ADMINS = "admin-events";

    private final EventList users;
    private final EventList admins;
    private boolean atEnd = true;

    KeycloakReader(AdminApi api, LookUps lookUps, Function<String, Instant> place) {
        String types =
                UserEvents.TYPES.stream().map(type -> "type=" + type + "&").collect(joining());
        users = new EventList(api, USERS, USERS + "?" + types, UserEvents::meaning, lookUps, place.apply(USERS));
        admins = new EventList(api, ADMINS, ADMINS + "?", AdminEvents::meaning, lookUps, place.apply(ADMINS));
    }

    @Override
    public Future<Source.Batch> next() {
        if (atEnd) {
            users.beginPass();
            admins.beginPass();
        }
        // If both lists fail, the admin list's failure is reported. An old Keycloak's answer to it is the clearer one.
        return Future.join(admins.fill(), users.fill()).map(filled -> {
            List<SourceEvent> events = new ArrayList<>();
            while (!mustFetch(users) && !mustFetch(admins) && !(users.fetched.isEmpty() && admins.fetched.isEmpty())) {
                events.add(older().fetched.remove());
            }
            atEnd = !users.isOpen() && !admins.isOpen();
            return new Source.Batch(events, atEnd);
        });
    }

    @Override
    public Map<String, Instant> place() {
        return Map.of(USERS, users.place(), ADMINS, admins.place());
    }

    @Override
    public void close() {
        users.close();
        admins.close();
    }

    private static boolean mustFetch(EventList list) {
        return list.fetched.isEmpty() && list.isOpen();
    }

    private EventList older() {
        SourceEvent user = users.fetched.peek();
        SourceEvent admin = admins.fetched.peek();
        return admin == null || (user != null && !user.time().isAfter(admin.time())) ? users : admins;
    }
}
