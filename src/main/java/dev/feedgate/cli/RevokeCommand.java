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
import java.util.Optional;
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
            "  feedgate revoke $FEED --user c0f70da5-b89b-47f6-bffd-e228399ae8bd --reason 'laptop stolen'",
            "  feedgate revoke $FEED --client shop --before 2026-01-31T19:00:00Z"
        })
final class RevokeCommand implements Runnable {
    /** The options that say whose tokens are revoked, apart from {@code --issuer}. At most one may be given. */
    static final class Target {
        /** The revocation message's {@code by}; null for a single token, which has a message of its own. */
        private @Nullable String by;

        private String option = "";
        private String id = "";

        @Option(
                names = "--user",
                paramLabel = "ID",
                description = "The tokens of the user with this id (a JWT's sub, not a name).")
        void user(String value) {
            set("--user", "USER", value);
        }

        @Option(names = "--session", paramLabel = "ID", description = "The tokens of this session (a JWT's sid).")
        void session(String value) {
            set("--session", "SESSION", value);
        }

        @Option(
                names = "--token-id",
                paramLabel = "ID",
                description = "One token, by a JWT's jti or a Keystone token's audit id.")
        void token(String value) {
            set("--token-id", null, value);
        }

        @Option(names = "--client", paramLabel = "ID", description = "The tokens issued to this client (a JWT's azp).")
        void client(String value) {
            set("--client", "CLIENT", value);
        }

        @Option(names = "--tenant", paramLabel = "ID", description = "The tokens of this tenant or project.")
        void tenant(String value) {
            set("--tenant", "TENANT", value);
        }

        private void set(String name, @Nullable String kind, String value) {
            option = name;
            by = kind;
            id = Text.trim(value);
        }
    }

    private final Terminal terminal;

    @Mixin
    private final FeedOptions feed = new FeedOptions();

    @ArgGroup
    private @Nullable Target given;

    @Option(
            names = "--issuer",
            paramLabel = "URL",
            description =
                    "Beside --user, --session, --client or --tenant, only the tokens of this issuer (a JWT's iss)."
                            + " Alone, ALL of its tokens.")
    private @Nullable String issuer;

    @Option(names = "--reason", paramLabel = "TEXT", description = "Why; it becomes the entry's summary.")
    private @Nullable String reason;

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
        Target target = target();
        String by = target.by;
        Instant cutoff = requireNonNullElseGet(before, Instant::now).truncatedTo(ChronoUnit.MILLIS);
        EntryId id = new EntryId(UUID.randomUUID());
        EntryText entry = entry(id, target.id, by == null ? invalidation() : revocation(by, target.id, cutoff));
        feed.withClient(terminal, ClientOptions.DEFAULT_RETRY_FOR, client -> publish(client, entry));
        // What --token-id names may be a whole token, so it is not repeated.
        String what = by == null
                ? "the token"
                : "the tokens of the " + by.toLowerCase(Locale.ROOT) + " " + Text.quoted(target.id)
                        + narrowingIssuer()
                                .map(only -> " from " + Text.quoted(only))
                                .orElse("")
                        + " issued before " + cutoff;
        terminal.print("revoked " + what + ": " + id);
        if ("USER".equals(by)) {
            terminal.tell("note: --user is the user's id (a JWT's sub); a user name revokes nothing");
        } else if ("ISSUER".equals(by)) {
            terminal.tell("note: --issuer alone has revoked all of that issuer's tokens, for every user and client");
        }
    }

    /** Checks the options against each other, and returns what they revoke. */
    private Target target() {
        refuseEmpty("--issuer", issuer);
        refuseEmpty("--reason", reason);
        Target target = given;
        if (target == null) {
            if (issuer == null) {
                throw new Failure(
                        Exit.USAGE,
                        "specify one of these: --user, --session, --token-id, --client, --tenant or --issuer");
            }
            target = new Target();
            target.set("--issuer", "ISSUER", issuer);
        }
        refuseEmpty(target.option, target.id);
        if (target.by == null && (before != null || issuer != null)) {
            throw new Failure(
                    Exit.USAGE,
                    (before != null ? "--before" : "--issuer")
                            + " does not go with --token-id, which revokes one token outright");
        }
        return target;
    }

    /** An empty value is most likely a script's unset variable, and ignoring it could widen the revocation. */
    private static void refuseEmpty(String option, @Nullable String value) {
        if (value != null && value.isBlank()) {
            throw new Failure(Exit.USAGE, "the value of " + option + " is empty");
        }
    }

    private Optional<String> narrowingIssuer() {
        return given == null ? Optional.empty() : Optional.ofNullable(issuer).map(Text::trim);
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

    private EntryText entry(EntryId id, String resourceId, JsonObject product) {
        JsonObject event = new JsonObject()
                .put("id", id.uuid().toString())
                .put("version", "1")
                .put("type", "DELETE")
                .put("resourceId", resourceId)
                .put("eventTime", Instant.now().truncatedTo(ChronoUnit.MILLIS).toString())
                .put("product", product.put("serviceCode", "CloudIdentity").put("version", "1"));
        JsonObject entry = JsonObject.of("content", JsonObject.of("event", event));
        return EntryText.of(reason == null ? entry : entry.put("summary", reason));
    }

    private static JsonObject invalidation() {
        return JsonObject.of("@type", "http://docs.rackspace.com/event/identity/token", "resourceType", "TOKEN");
    }

    private JsonObject revocation(String by, String id, Instant cutoff) {
        JsonObject product = new JsonObject()
                .put("@type", "urn:feedgate:identity:revocation")
                .put("resourceType", "TOKENS")
                .put("by", by)
                .put("issuedBefore", cutoff.toString());
        narrowingIssuer().ifPresent(only -> product.put("issuer", only));
        // Listing the tenant shows the entry in its feed. A name with a space would be read as two other tenants.
        return by.equals("TENANT") && Text.words(id).size() == 1 ? product.put("tenants", id) : product;
    }
}
