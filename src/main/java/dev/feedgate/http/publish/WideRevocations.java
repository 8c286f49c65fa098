package dev.feedgate.http.publish;

import com.fasterxml.jackson.databind.JsonNode;
import dev.feedgate.auth.Principal;
import dev.feedgate.feed.MessageType.Revokes;
import dev.feedgate.feed.Text;
import dev.feedgate.format.PreparedEntry;
import dev.feedgate.format.StoredEvent;
import dev.feedgate.store.Receipt;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Logs who published a revocation that stops many users' tokens, since an entry does not name its publisher. */
final class WideRevocations {
    private static final Logger LOG = LoggerFactory.getLogger(WideRevocations.class);

    /** @param prefix how the {@link PreparedEntry#revokedSubject} of such a revocation begins */
    private record Scope(Revokes by, String prefix) {
        Scope(Revokes by) {
            this(by, by.subject(""));
        }
    }

    private static final List<Scope> SCOPES = List.of(
            new Scope(Revokes.ISSUER), new Scope(Revokes.CLIENT), new Scope(Revokes.TENANT), new Scope(Revokes.DOMAIN));

    private WideRevocations() {}

    /** Logs a line for each wide revocation that the publish has stored. Other entries are not parsed. */
    static void log(Principal publisher, List<PreparedEntry> entries, Receipt receipt) {
        for (int i = 0; i < entries.size(); i++) {
            String subject = entries.get(i).revokedSubject();
            if (subject == null || !receipt.stored().get(i)) {
                continue;
            }
            for (Scope scope : SCOPES) {
                if (subject.startsWith(scope.prefix())) {
                    log(publisher, scope.by(), entries.get(i));
                }
            }
        }
    }

    private static void log(Principal publisher, Revokes by, PreparedEntry entry) {
        JsonNode event = StoredEvent.of(entry.json());
        LOG.info(
                "{} published the revocation {} by {} of {}",
                publisher.id(),
                entry.id(),
                by,
                Text.quoted(event.path("resourceId").asText()));
    }
}
