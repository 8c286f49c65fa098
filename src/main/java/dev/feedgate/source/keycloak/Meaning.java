package dev.feedgate.source.keycloak;

import dev.feedgate.source.Change;
import dev.feedgate.source.SourceEvent.LookUp;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What an event means: either its changes, or what the server has to be asked before they are known. */
sealed interface Meaning {
    Meaning NOTHING = new Nothing();

    /** A meaning whose changes are known only after a look-up. */
    sealed interface Incomplete extends Meaning {
        LookUp lookUp();
    }

    record Nothing() implements Meaning {}

    record Complete(Change change) implements Meaning {}

    /** @param exchanged a revocation for each client that had exchanged the revoked token for tokens of its own */
    record GrantRevoked(Change change, List<Change> exchanged) implements Meaning {}

    /** The roles of each member of the group, and of its subgroups, have changed. */
    record RolesOfGroup(String groupId) implements Incomplete {
        @Override
        public LookUp lookUp() {
            return new LookUp("group", groupId);
        }
    }

    record GroupsOfUserNamed(String username) implements Incomplete {
        @Override
        public LookUp lookUp() {
            return new LookUp("user", username);
        }
    }

    /** @param clientId null if the event has only the client's UUID */
    record ClientRevoked(String uuid, @Nullable String clientId, Instant issuedBefore, String summary)
            implements Incomplete {
        @Override
        public LookUp lookUp() {
            return clientId == null ? new LookUp("client", uuid) : new LookUp("issuer", clientId);
        }
    }

    record RealmRevoked(Instant issuedBefore, String summary) implements Incomplete {
        @Override
        public LookUp lookUp() {
            return new LookUp("issuer", "");
        }
    }
}
