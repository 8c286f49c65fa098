package dev.feedgate.source.keystone;

import dev.feedgate.source.Change;
import dev.feedgate.source.SourceEvent.LookUp;
import org.jspecify.annotations.Nullable;

/** What an event means: either its change, or what Keystone has to be asked before the change is known. */
sealed interface Meaning {
    Meaning NOTHING = new Nothing();

    /** A meaning whose changes are known only after a look-up. */
    sealed interface Incomplete extends Meaning {
        LookUp lookUp();
    }

    record Nothing() implements Meaning {}

    record Complete(Change change) implements Meaning {}

    record UserUpdated(String id) implements Incomplete {
        @Override
        public LookUp lookUp() {
            return new LookUp("user", id);
        }
    }

    record ProjectUpdated(String id) implements Incomplete {
        @Override
        public LookUp lookUp() {
            return new LookUp("project", id);
        }
    }

    record DomainUpdated(String id) implements Incomplete {
        @Override
        public LookUp lookUp() {
            return new LookUp("domain", id);
        }
    }

    record RolesOfGroup(String groupId, @Nullable String project) implements Incomplete {
        @Override
        public LookUp lookUp() {
            return new LookUp("group", groupId);
        }
    }
}
