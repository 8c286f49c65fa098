package dev.feedgate.revocation;

import com.fasterxml.jackson.databind.JsonNode;
import dev.feedgate.feed.Refusal;
import dev.feedgate.feed.Text;
import dev.feedgate.feed.Times;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;

/**
 * Which JWTs an event revokes, as two pure functions: from an event to keys with times, and from a token to its keys.
 * What an event gives depends on no setting, so it can be stored and shared between pods. The SQL function
 * {@code revokes_before} has to know every type that revokes, and {@code RemovedRevocationsTest} compares the two.
 */
public final class RevocationRule {
    /** How far an issuer's clock may be ahead. */
    public static final Duration LEEWAY = Duration.ofSeconds(60);

    /** Enough for a token of 16 KiB that has one client and is otherwise full of tenants. */
    private static final int MAX_KEYS = 20_000;

    private static final String ANY = "";

    private RevocationRule() {}

    /** An operator may have replaced a built-in type, so an event that lacks what the rule needs revokes nothing. */
    public static List<Revocation> of(JsonNode event, Instant published, long position) {
        JsonNode product = event.path("product");
        String id = event.path("resourceId").asText();
        return switch (product.path("@type").asText()) {
            case "http://docs.rackspace.com/event/identity/token" -> ofToken(id, published, position);
            case "http://docs.rackspace.com/event/identity/trr/user" ->
                before(millis(product.path("tokenCreationDate")), key("USER", id, ANY, ANY), position);
            case "http://docs.rackspace.com/event/identity/user" -> ofUser(id, event, position);
            case "urn:feedgate:identity:revocation" ->
                before(
                        millis(product.path("issuedBefore")),
                        key(
                                product.path("by").asText(),
                                id,
                                product.path("client").asText(),
                                product.path("issuer").asText()),
                        position);
            default -> List.of();
        };
    }

    /**
     * Gives all of a token's keys, beginning with the one that names the whole token. Throws a 401 for a token
     * that has so many names that working out its keys would hold up an event loop.
     *
     * @param revokeOn the attributes of a user whose change revokes this token
     */
    public static List<RevocationKey> keysOf(TokenNames token, Collection<String> revokeOn) {
        long names = 1L
                + token.users().size()
                + token.sessions().size()
                + token.clients().size()
                + token.tenants().size();
        if (2 * names * (1 + token.clients().size()) > MAX_KEYS) {
            throw Refusal.unauthorized("the token is not valid: it names too many clients and tenants");
        }
        List<RevocationKey> keys = new ArrayList<>();
        if (token.signedPart() != null) {
            keys.add(RevocationKey.of("signed", token.signedPart()));
        }
        if (token.opaqueValue() != null) {
            keys.add(keyOfId(token.opaqueValue()));
        }
        token.ids().forEach(id -> keys.add(keyOfId(id)));
        token.users()
                .forEach(user -> revokeOn.forEach(attribute -> keys.add(RevocationKey.of("update", user, attribute))));
        addKeys(keys, "USER", token.users(), token);
        addKeys(keys, "SESSION", token.sessions(), token);
        addKeys(keys, "CLIENT", token.clients(), token);
        addKeys(keys, "ISSUER", List.of(token.issuer()), token);
        addKeys(keys, "TENANT", token.tenants(), token);
        return keys;
    }

    /** A revocation may be narrowed to a client, to an issuer, or to both, so the token has a key for each case. */
    private static void addKeys(List<RevocationKey> keys, String by, List<String> ids, TokenNames token) {
        for (String id : ids) {
            for (String issuer : List.of(ANY, token.issuer())) {
                keys.add(key(by, id, ANY, issuer));
                token.clients().forEach(client -> keys.add(key(by, id, client, issuer)));
            }
        }
    }

    /** One signature has many spellings that verify, so a whole token is known by the part that was signed. */
    private static List<Revocation> ofToken(String id, Instant published, long position) {
        long time = published.plus(LEEWAY).toEpochMilli() + 1;
        Revocation byId = new Revocation(keyOfId(id), time, true, position);
        int signature = id.indexOf('.', id.indexOf('.') + 1);
        return signature < 0
                ? List.of(byId)
                : List.of(
                        byId,
                        new Revocation(RevocationKey.of("signed", id.substring(0, signature)), time, true, position));
    }

    private static List<Revocation> ofUser(String id, JsonNode event, long position) {
        long time = millis(event.path("eventTime"));
        return switch (event.path("type").asText()) {
            case "SUSPEND", "DELETE" -> before(time, key("USER", id, ANY, ANY), position);
            // A login that sets a new password gets its token within the same second.
            case "UPDATE" ->
                Text.words(event.path("product").path("updatedAttributes").asText()).stream()
                        .distinct()
                        .flatMap(attribute ->
                                before(time - time % 1000, RevocationKey.of("update", id, attribute), position)
                                        .stream())
                        .toList();
            default -> List.of();
        };
    }

    /** The key under which a token invalidation with this {@code resourceId} is stored. */
    public static RevocationKey keyOfId(String id) {
        return RevocationKey.of("id", id);
    }

    private static RevocationKey key(String by, String id, String client, String issuer) {
        return RevocationKey.of(by, id, client, issuer);
    }

    private static List<Revocation> before(long time, RevocationKey key, long position) {
        return time > 0 ? List.of(new Revocation(key, time, false, position)) : List.of();
    }

    private static long millis(JsonNode time) {
        try {
            return Times.parse("the time", time.asText()).toEpochMilli();
        } catch (Refusal noTime) {
            return 0;
        }
    }
}
