package dev.feedgate.source.keycloak;

import dev.feedgate.source.Change;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** What an event comes to: a change, or a change for which the server has to be asked something first. */
sealed interface Meaning {
    Meaning NOTHING = new Nothing();

    record Nothing() implements Meaning {}

    record Complete(Change change) implements Meaning {}

    /** The roles of each member changed, in its subgroups too. */
    record RolesOfGroup(String groupId) implements Meaning {}

    record GroupsOfUserNamed(String username) implements Meaning {}

    /** @param clientId null if the event has only the client's UUID */
    record ClientRevoked(String uuid, @Nullable String clientId, Instant issuedBefore) implements Meaning {}

    record RealmRevoked(Instant issuedBefore) implements Meaning {}
}
