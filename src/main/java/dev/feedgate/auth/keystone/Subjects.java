package dev.feedgate.auth.keystone;

import com.fasterxml.jackson.databind.JsonNode;
import dev.feedgate.feed.MessageType.Revokes;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** Collects from Keystone's description of a token every name by which an event can put that token in doubt. */
final class Subjects {
    private final JsonNode body;
    private final Set<String> found = new LinkedHashSet<>();

    Subjects(String token, JsonNode body) {
        this.body = body;
        found.add(Revokes.TOKEN.subject(token));
    }

    /** Adds the ids that the answer has at these JSON pointers. */
    Subjects with(Revokes kind, String... pointers) {
        for (String pointer : pointers) {
            String id = Fields.text(body, pointer);
            if (!id.isEmpty()) {
                found.add(kind.subject(id));
            }
        }
        return this;
    }

    /**
     * The first audit id is the token's own. The last belongs to the log-in that the token descends from, and serves as
     * its session.
     */
    Subjects withAuditIds(String pointer) {
        return with(Revokes.TOKEN, pointer + "/0")
                .with(Revokes.SESSION, pointer + "/" + (body.at(pointer).size() - 1));
    }

    List<String> toList() {
        return List.copyOf(found);
    }
}
