package dev.feedgate.source;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.feedgate.config.FeedSettings;
import dev.feedgate.config.SourceSettings;
import dev.feedgate.feed.Element;
import dev.feedgate.feed.Entry;
import dev.feedgate.feed.EntryId;
import dev.feedgate.feed.EntryRules;
import dev.feedgate.feed.Refusal;
import dev.feedgate.feed.Text;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Writes a source's changes as entries, which have to meet the same rules as any publisher's. It is thread-safe. */
public final class SourceEntries {
    /** Slightly less than the rules allow. A later time is cut back to this limit, since a refused entry revokes nothing. */
    private static final Duration MAX_AHEAD = Duration.ofMinutes(10).minusSeconds(1);

    private static final String IDENTITY = "http://docs.rackspace.com/event/identity/";

    private record Message(String eventType, Element product) {}

    private final SourceSettings source;
    private final EntryRules rules;
    private final Clock clock;

    public SourceEntries(SourceSettings source, FeedSettings feed) {
        this(source, new EntryRules(feed.messageTypes(), feed.listedTenants(), Clock.systemUTC()), Clock.systemUTC());
    }

    SourceEntries(SourceSettings source, EntryRules rules, Clock clock) {
        this.source = source;
        this.rules = rules;
        this.clock = clock;
    }

    /**
     * The id of an event's entry. This is a stored format: a release with other ids would publish again the events that
     * the release before it read last.
     *
     * @param part what tells the entry from the event's other entries; empty for the event's main entry
     */
    public EntryId id(String eventKey, String part) {
        return new EntryId(UUID.nameUUIDFromBytes(
                String.join("\n", source.name(), eventKey, part).getBytes(UTF_8)));
    }

    /** Throws a {@link Refusal} if the change's id does not fit in an entry. A client or tenant that does not fit is left out. */
    Entry entry(EntryId id, Instant time, Change change) {
        try {
            return checked(id, time, change);
        } catch (Refusal refused) {
            return checked(id, time, change.ofClient(null).inTenant(null));
        }
    }

    /** Empty unless the entry holds each of the change's names unchanged, since another name revokes someone else. */
    public Optional<Entry> exactEntry(EntryId id, Instant time, Change change) {
        if (!Stream.of(change.id(), change.client(), change.issuer())
                .allMatch(name -> name == null || Text.trim(name).equals(name))) {
            return Optional.empty();
        }
        try {
            return Optional.of(checked(id, time, change));
        } catch (Refusal refused) {
            return Optional.empty();
        }
    }

    boolean isTooFarAhead(Instant time) {
        return time.isAfter(clock.instant().plus(MAX_AHEAD));
    }

    private Entry checked(EntryId id, Instant time, Change change) {
        Message message = message(change, bounded(requireNonNullElse(change.issuedBefore(), time)));
        Element event = new Element(
                Element.EVENT,
                "event",
                attributes(
                        "id", id.uuid().toString(),
                        "version", "1",
                        "type", message.eventType(),
                        "resourceId", change.id(),
                        "eventTime", bounded(time),
                        "tenantId", change.tenant()),
                List.of(message.product()),
                "");
        List<Element> parts = new ArrayList<>();
        categories(change).forEach(term -> parts.add(Element.atom("category", attributes("term", term), "")));
        parts.add(Element.atom("summary", attributes("type", "text"), change.summary()));
        parts.add(new Element(Element.ATOM, "content", Map.of(), List.of(event), ""));
        return rules.accept(new Element(Element.ATOM, "entry", Map.of(), parts, ""))
                .alsoShownTo(source.tenants());
    }

    /** The owner's category only helps a search, so it is left out if it does not fit. */
    private List<String> categories(Change change) {
        String ofSource = "source:" + source.name();
        String ofOwner = "user:" + change.owner();
        boolean fits = change.owner() != null
                && !change.owner().isEmpty()
                && fitted(ofOwner).equals(ofOwner);
        return fits ? List.of(ofSource, ofOwner) : List.of(ofSource);
    }

    private static Message message(Change change, String issuedBefore) {
        return switch (change.kind()) {
            case TOKEN_REVOKED -> new Message("DELETE", product(IDENTITY + "token", "1", "TOKEN"));
            case USER_LOGGED_OUT ->
                new Message(
                        "DELETE", product(IDENTITY + "trr/user", "1", "TRR_USER", "tokenCreationDate", issuedBefore));
            case SESSION_REVOKED -> revocation("SESSION", change, issuedBefore);
            case CONSENT_REVOKED -> revocation("USER", change, issuedBefore);
            case CLIENT_REVOKED -> revocation("CLIENT", change, issuedBefore);
            case TENANT_REVOKED -> revocation("TENANT", change, issuedBefore);
            case DOMAIN_REVOKED -> revocation("DOMAIN", change, issuedBefore);
            case ISSUER_REVOKED -> revocation("ISSUER", change, issuedBefore);
            case USER_CREATED -> user("CREATE", change, null);
            case USER_DELETED -> user("DELETE", change, null);
            case USER_DISABLED -> user("SUSPEND", change, null);
            case USER_ENABLED -> user("UNSUSPEND", change, null);
            case USER_EDITED -> user("UPDATE", change, null);
            case PASSWORD_CHANGED -> user("UPDATE", change, "PASSWORD");
            case ROLES_CHANGED -> user("UPDATE", change, "ROLES");
            case GROUPS_CHANGED -> user("UPDATE", change, "GROUPS");
        };
    }

    private static Message revocation(String by, Change change, String issuedBefore) {
        @Nullable
        String[] own = {"by", by, "issuedBefore", issuedBefore, "client", change.client(), "issuer", change.issuer()};
        return new Message("DELETE", product("urn:feedgate:identity:revocation", "1", "TOKENS", own));
    }

    private static Message user(String eventType, Change change, @Nullable String updated) {
        String name = fitted(requireNonNullElse(change.userName(), ""));
        @Nullable String[] own = {"displayName", name.isEmpty() ? change.id() : name, "updatedAttributes", updated};
        return new Message(eventType, product(IDENTITY + "user", updated == null ? "1" : "2", "USER", own));
    }

    private static Element product(String namespace, String version, String resourceType, @Nullable String... own) {
        Map<String, Element.Value> values =
                attributes("serviceCode", "CloudIdentity", "version", version, "resourceType", resourceType);
        values.putAll(attributes(own));
        return new Element(namespace, "product", values, List.of(), "");
    }

    /** Takes names and values in turn. An attribute whose value is null is left out. */
    private static Map<String, Element.Value> attributes(@Nullable String... pairs) {
        Map<String, Element.Value> values = new LinkedHashMap<>();
        for (int i = 0; i < pairs.length; i += 2) {
            String value = pairs[i + 1];
            if (value != null) {
                values.put(pairs[i], Element.Value.of(value));
            }
        }
        return values;
    }

    private static String fitted(String name) {
        StringBuilder fitted = new StringBuilder();
        name.strip().codePoints().filter(Text::fitsXml).limit(Text.MAX_NAME).forEach(fitted::appendCodePoint);
        return Text.trim(fitted.toString());
    }

    private String bounded(Instant time) {
        return (isTooFarAhead(time) ? clock.instant().plus(MAX_AHEAD) : time)
                .truncatedTo(ChronoUnit.MILLIS)
                .toString();
    }
}
