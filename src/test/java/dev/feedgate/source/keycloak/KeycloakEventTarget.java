package dev.feedgate.source.keycloak;

import com.fasterxml.jackson.databind.JsonNode;
import dev.feedgate.source.Change;
import dev.feedgate.source.EventTarget;
import dev.feedgate.source.UnreadableEvent;
import java.time.Instant;
import java.util.List;

public final class KeycloakEventTarget extends EventTarget {
    @Override
    public List<String> seeds() {
        return """
                {"time":1741064767000,"type":"LOGOUT","userId":"u","sessionId":"s"}
                {"time":1,"type":"REVOKE_GRANT","userId":"u","clientId":"c","details":{"revoked_client":"c","token_exchange_revoked_clients":"a,b"}}
                {"time":1,"type":"UPDATE_CREDENTIAL","userId":"u","details":{"credential_type":"password"}}
                {"time":1,"operationType":"UPDATE","resourceType":"USER","resourcePath":"users/u","representation":"{\\"enabled\\":false,\\"username\\":\\"n\\"}"}
                {"time":1,"operationType":"DELETE","resourceType":"USER","resourcePath":"users/u/consents/web"}
                {"time":1,"operationType":"CREATE","resourceType":"ORGANIZATION_MEMBERSHIP","resourcePath":"organizations/o/members/u","details":{"username":"n"}}
                {"time":1,"operationType":"UPDATE","resourceType":"CLIENT","resourcePath":"clients/c","representation":"{\\"notBefore\\":9}"}
                {"time":1,"operationType":"UPDATE","resourceType":"REALM","representation":"{\\"notBefore\\":9}"}
                """.lines().toList();
    }

    @Override
    protected void translate(JsonNode event) throws Exception {
        Instant time = EventPages.time(event).orElseThrow(() -> new UnreadableEvent("it has no time"));
        Meaning meaning = event.has("type") ? UserEvents.meaning(event, time) : AdminEvents.meaning(event, time);
        if (meaning instanceof Meaning.Complete complete) {
            write(time, complete.change());
        } else if (meaning instanceof Meaning.GrantRevoked grant) {
            write(time, grant.change());
            for (Change exchanged : grant.exchanged()) {
                write(time, exchanged);
            }
        } else if (meaning instanceof Meaning.RealmRevoked realm) {
            write(time, Change.of(Change.Kind.ISSUER_REVOKED, "issuer").before(realm.issuedBefore()));
        }
    }
}
