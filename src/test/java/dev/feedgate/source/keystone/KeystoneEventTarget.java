package dev.feedgate.source.keystone;

import com.fasterxml.jackson.databind.JsonNode;
import dev.feedgate.source.EventTarget;
import java.time.Instant;
import java.util.List;

public final class KeystoneEventTarget extends EventTarget {
    @Override
    public List<String> seeds() {
        return """
                {"revoked_at":"2025-03-04T05:06:07.000000Z","issued_before":"2025-03-04T05:06:07Z","audit_id":"a"}
                {"revoked_at":"2025-03-04T05:06:07+01:00","issued_before":"2025-03-04T05:06:07","user_id":"u","project_id":"p"}
                {"revoked_at":"2025-03-04T05:06:07Z","issued_before":"2025-03-04T05:06:07Z","domain_id":"d","role_id":null}
                {"event_type":"identity.user.deleted","payload":{"resource_info":"u","outcome":"success"}}
                {"event_type":"identity.role_assignment.deleted","payload":{"user":"u","project":"p"}}
                {"event_type":"identity.group.updated","payload":{"actor_id":"u"}}
                """.lines().toList();
    }

    @Override
    protected void translate(JsonNode event) throws Exception {
        boolean revocation = event.has("revoked_at");
        Instant time = revocation ? KeystoneEvents.time(event, "revoked_at") : Instant.EPOCH;
        Meaning meaning = revocation ? KeystoneEvents.ofRevocation(event) : KeystoneEvents.ofNotification(event);
        if (meaning instanceof Meaning.Complete complete) {
            write(time, complete.change());
        }
    }
}
