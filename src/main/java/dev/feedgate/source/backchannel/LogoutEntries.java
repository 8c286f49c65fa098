package dev.feedgate.source.backchannel;

import dev.feedgate.auth.oidc.LogoutToken;
import dev.feedgate.config.Settings;
import dev.feedgate.config.SourceSettings;
import dev.feedgate.feed.EntryId;
import dev.feedgate.feed.Refusal;
import dev.feedgate.feed.Text;
import dev.feedgate.format.PreparedEntry;
import dev.feedgate.source.Change;
import dev.feedgate.source.Change.Kind;
import dev.feedgate.source.SourceEntries;
import dev.feedgate.store.SourceEntryTable.Announcement;
import dev.feedgate.store.Store;
import io.vertx.core.Future;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Stores the revocations that one back-channel source's logout tokens ask for. Any event loop may use it. */
public final class LogoutEntries {
    /** A logout token is accepted from a minute before its {@code iat} until ten minutes after. */
    private static final Duration REPLAYABLE_FOR = Duration.ofMinutes(11);

    private static final String LIST = "logouts";

    private final String name;
    private final SourceSettings.Backchannel backchannel;
    private final SourceEntries entries;
    private final Store store;

    /** @param source a source whose server is a {@link SourceSettings.Backchannel} */
    public LogoutEntries(Settings settings, SourceSettings source, Store store) {
        this.name = source.name();
        this.backchannel = (SourceSettings.Backchannel) source.server();
        this.entries = new SourceEntries(source, settings.feed());
        this.store = store;
    }

    /**
     * Commits the logout's entries together, and succeeds once they are in force on this pod, also if they were stored
     * earlier. Fails with a {@link Refusal}: 400 if the logout gives no entry, and 503 if the database is away.
     */
    public Future<Void> store(LogoutToken logout) {
        String key = Text.sha256(logout.signedPart());
        List<PreparedEntry> prepared = changes(logout).stream()
                .flatMap(change -> entry(key, logout.issuedAt(), change).stream())
                .toList();
        if (prepared.isEmpty()) {
            return Future.failedFuture(Refusal.invalid("the logout token names no session or user that an entry can"
                    + " hold: sid and sub must be plain text of at most " + Text.MAX_NAME + " characters"));
        }
        return announce(prepared, logout.issuedAt()).transform(announced -> append(prepared));
    }

    /** An entry that another pod has stored is in force here only once this pod has read it. */
    private Future<Void> append(List<PreparedEntry> prepared) {
        return store.append(prepared)
                .compose(receipt -> receipt.stored().contains(false) ? store.catchUp() : Future.succeededFuture());
    }

    private List<Change> changes(LogoutToken logout) {
        List<Change> changes = new ArrayList<>();
        String session = logout.session();
        String user = logout.user();
        if (session != null) {
            changes.add(Change.of(Kind.SESSION_REVOKED, session).ownedBy(user));
        }
        if (user != null && (session == null || !backchannel.sessionsOnly())) {
            backchannel.clients().stream()
                    .filter(logout.audiences()::contains)
                    .forEach(client ->
                            changes.add(Change.of(Kind.CONSENT_REVOKED, user).ofClient(client)));
        }
        return changes;
    }

    /** An {@code iat} has whole seconds, so the revocation covers all of that second. */
    private Optional<PreparedEntry> entry(String key, Instant issuedAt, Change change) {
        EntryId id = entries.id(key, change.client() == null ? "session" : "client " + change.client());
        Change complete =
                change.because("logged out").ofIssuer(backchannel.issuer()).before(issuedAt.plusSeconds(1));
        return entries.exactEntry(id, issuedAt, complete).map(PreparedEntry::of);
    }

    /**
     * Records the entries' ids, so that the log refuses a replay even after some pod's short retention has removed them.
     * The caller goes on if this fails, because a lost logout would be worse than one that is stored twice.
     */
    private Future<?> announce(List<PreparedEntry> prepared, Instant issuedAt) {
        List<Announcement> announcements = prepared.stream()
                .map(entry -> new Announcement(entry.id(), LIST, issuedAt))
                .toList();
        Map<String, Instant> place = Map.of(LIST, Instant.now().minus(REPLAYABLE_FOR));
        return store.sources(table -> Future.join(
                table.entries().announce(name, announcements), table.entries().forget(name, place)));
    }
}
