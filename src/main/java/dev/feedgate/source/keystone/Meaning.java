package dev.feedgate.source.keystone;

import dev.feedgate.source.Change;
import org.jspecify.annotations.Nullable;

/** What an event comes to: a change, or a change for which Keystone has to be asked something first. */
sealed interface Meaning {
    Meaning NOTHING = new Nothing();

    record Nothing() implements Meaning {}

    record Complete(Change change) implements Meaning {}

    record UserUpdated(String id) implements Meaning {}

    record ProjectUpdated(String id) implements Meaning {}

    record DomainUpdated(String id) implements Meaning {}

    record RolesOfGroup(String groupId, @Nullable String project) implements Meaning {}
}
