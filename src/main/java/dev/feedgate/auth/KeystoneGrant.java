package dev.feedgate.auth;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.feedgate.feed.MessageType.Revokes;
import dev.feedgate.store.History;
import dev.feedgate.store.LogView;
import java.util.List;

/**
 * Keystone's answer about a valid token. No event has to evict it: it carries the log's position from before it was
 * asked for, and holds while no later event names one of its subjects. That covers an event during the call too.
 *
 * @param subjects everything that an event can name to put the token in doubt
 * @param history the identity of the {@link History} in which {@code askedAt} is a position
 */
record KeystoneGrant(
        Principal principal,
        Profile profile,
        String issuer,
        String auditId,
        List<String> subjects,
        LogView view,
        Object history,
        long askedAt,
        long untilMillis)
        implements IssuedToken {

    @Override
    public boolean holds() {
        History now = view.history();
        for (String subject : subjects) {
            if (now.lastRevocation(subject) > askedAt) {
                return false;
            }
        }
        return history == now.identity() && System.currentTimeMillis() < untilMillis;
    }

    @Override
    public boolean isCertain() {
        return view.isFresh() && holds();
    }

    @Override
    public ObjectNode claims(String token) {
        ObjectNode claims = JsonNodeFactory.instance
                .objectNode()
                .put("sub", profile.userId())
                .put("username", profile.userName());
        profile.roles().forEach(claims.putArray("roles")::add);
        profile.tenants().forEach(claims.putArray("tenants")::add);
        return claims;
    }

    @Override
    public TokenDescription describe(String token) {
        return new TokenDescription(
                named(Revokes.USER),
                named(Revokes.SESSION),
                List.of(),
                auditId.isEmpty() ? List.of() : List.of(auditId),
                named(Revokes.TENANT),
                named(Revokes.DOMAIN),
                issuer,
                profile.roles());
    }

    private List<String> named(Revokes kind) {
        String prefix = kind.subject("");
        return subjects.stream()
                .filter(subject -> subject.startsWith(prefix))
                .map(subject -> subject.substring(prefix.length()))
                .toList();
    }
}
