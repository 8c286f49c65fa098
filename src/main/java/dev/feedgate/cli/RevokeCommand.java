package dev.feedgate.cli;

import static java.util.Objects.requireNonNullElseGet;

import dev.feedgate.client.FeedClient;
import dev.feedgate.client.FeedException;
import dev.feedgate.feed.EntryId;
import dev.feedgate.feed.Text;
import dev.feedgate.format.EntryText;
import io.vertx.core.json.JsonObject;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ArgGroup;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "revoke",
        description = "Revoke tokens by publishing one message. There is no undo.",
        footer = {
            "%nExamples:",
            "  export FEEDGATE_TOKEN=... FEED=https://feeds.example.com/identity/events",
            "  feedgate revoke $FEED --user user-17",
            "  feedgate revoke $FEED --client shop --before 2026-01-31T19:00:00Z"
        })
final class RevokeCommand implements Runnable {
    /** The one option that says whose tokens are revoked. */
    static final class Target {
        /** The revocation message's {@code by}; null for a single token, which has a message of its own. */
        private @Nullable String by;

        private String id = "";

        @Option(names = "--user", paramLabel = "ID", description = "The tokens of this user (a JWT's sub).")
        void user(String value) {
            set("USER", value);
        }

        @Option(names = "--session", paramLabel = "ID", description = "The tokens of this session (a JWT's sid).")
        void session(String value) {
            set("SESSION", value);
        }

        @Option(
                names = "--token-id",
                paramLabel = "ID",
                description = "One token, by a JWT's jti or a Keystone token's audit id.")
        void token(String value) {
            set(null, value);
        }

        @Option(names = "--client", paramLabel = "ID", description = "The tokens issued to this client (a JWT's azp).")
        void client(String value) {
            set("CLIENT", value);
        }

        @Option(names = "--tenant", paramLabel = "ID", description = "The tokens of this tenant or project.")
        void tenant(String value) {
            set("TENANT", value);
        }

        @Option(names = "--issuer", paramLabel = "URL", description = "All tokens of this issuer (a JWT's iss).")
        void issuer(String value) {
            set("ISSUER", value);
        }

        private void set(@Nullable String kind, String value) {
            by = kind;
            id = Text.trim(value);
        }
    }

    private final Terminal terminal;

    @Mixin
    private final FeedOptions feed = new FeedOptions();

    @ArgGroup(multiplicity = "1")
    private Target target = new Target();

    @Option(
            names = "--before",
            paramLabel = "TIME",
            description = "Only tokens issued before a time such as 2026-01-31T19:00:00Z, or so long ago: 15m, 2h, 1d."
                    + " Default: now.")
    private @Nullable Instant before;

    RevokeCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public void run() {
        if (target.id.isEmpty()) {
            throw new Failure(Exit.USAGE, "the id of what to revoke is empty");
        }
        if (target.by == null && before != null) {
            throw new Failure(Exit.USAGE, "--before does not go with --token-id, which revokes one token outright");
        }
        Instant cutoff = requireNonNullElseGet(before, Instant::now).truncatedTo(ChronoUnit.MILLIS);
        String by = target.by;
        EntryId id = new EntryId(UUID.randomUUID());
        EntryText entry = entry(id, by == null ? invalidation() : revocation(by, cutoff));
        feed.withClient(terminal, FeedOptions.DEFAULT_RETRY_FOR, client -> publish(client, entry));
        // What --token-id names may be a whole token, so it is not repeated.
        String what = by == null
                ? "the token"
                : "the tokens of the " + by.toLowerCase(Locale.ROOT) + " " + Text.quoted(target.id) + " issued before "
                        + cutoff;
        terminal.print("revoked " + what + ": " + id);
    }

    private static FeedClient.Published publish(FeedClient client, EntryText entry) {
        try {
            return client.publish(List.of(entry)).await();
        } catch (FeedException refusal) {
            if (refusal.status() == 400) {
                throw new Failure(Exit.BAD_ENTRY, refusal.reason().replaceFirst("^entry 1: ", ""));
            }
            throw refusal;
        }
    }

    private EntryText entry(EntryId id, JsonObject product) {
        JsonObject event = new JsonObject()
                .put("id", id.uuid().toString())
                .put("version", "1")
                .put("type", "DELETE")
                .put("resourceId", target.id)
                .put("eventTime", Instant.now().truncatedTo(ChronoUnit.MILLIS).toString())
                .put("product", product.put("serviceCode", "CloudIdentity").put("version", "1"));
        return EntryText.of(JsonObject.of("content", JsonObject.of("event", event)));
    }

    private static JsonObject invalidation() {
        return JsonObject.of("@type", "http://docs.rackspace.com/event/identity/token", "resourceType", "TOKEN");
    }

    private JsonObject revocation(String by, Instant cutoff) {
        JsonObject product = new JsonObject()
                .put("@type", "urn:feedgate:identity:revocation")
                .put("resourceType", "TOKENS")
                .put("by", by)
                .put("issuedBefore", cutoff.toString());
        // The tenant's own feed shows it. A list would take a name with a space for two other tenants.
        return by.equals("TENANT") && Text.words(target.id).size() == 1 ? product.put("tenants", target.id) : product;
    }
}
