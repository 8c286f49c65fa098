package dev.feedgate.auth.keystone;

import com.fasterxml.jackson.databind.JsonNode;
import dev.feedgate.feed.MessageType.Revokes;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** Collects, from Keystone's description of a token, what an event can name to put it in doubt. */
final class Subjects {
    private final JsonNode body;
    private final Set<String> found = new LinkedHashSet<>();

    Subjects(String token, JsonNode body) {
        this.body = body;
        found.add(Revokes.TOKEN.subject(token));
    }

    /** The ids at these places, of those that the answer has. */
    Subjects with(Revokes kind, String... pointers) {
        for (String pointer : pointers) {
            String id = Fields.text(body, pointer);
            if (!id.isEmpty()) {
                found.add(kind.subject(id));
            }
        }
        return this;
    }

    /** The first audit id is the token's own. The last is that of the log-in which it descends from. */
    Subjects withAuditIds(String pointer) {
        return with(Revokes.TOKEN, pointer + "/0")
                .with(Revokes.SESSION, pointer + "/" + (body.at(pointer).size() - 1));
    }

    List<String> toList() {
        return List.copyOf(found);
    }
}
