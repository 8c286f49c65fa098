package dev.feedgate.source;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * What one entry will say, in terms that all identity servers share.
 *
 * @param id the id of the token, session, user, client, tenant, domain or issuer that the entry is about
 * @param summary what happened, in words for a person who reads the feed
 * @param issuedBefore the time before which a revocation covers tokens; null means the event's time
 * @param client the only client whose tokens a revocation covers
 * @param issuer the only issuer whose tokens a revocation covers
 * @param tenant the tenant whose feed shows the entry
 * @param owner the id of the user whose token or session is revoked, if the event names that user
 * @param userName the name for an entry about a user; null if the name has to be looked up
 */
public record Change(
        Kind kind,
        String id,
        String summary,
        @Nullable Instant issuedBefore,
        @Nullable String client,
        @Nullable String issuer,
        @Nullable String tenant,
        @Nullable String owner,
        @Nullable String userName) {

    public enum Kind {
        TOKEN_REVOKED("a token was revoked"),
        USER_LOGGED_OUT("all of the user's tokens were revoked"),
        SESSION_REVOKED("a session was revoked"),
        /** A user's tokens for one client are revoked, most often because the consent is. */
        CONSENT_REVOKED("the user's consent to a client was revoked"),
        CLIENT_REVOKED("the client's tokens were revoked"),
        TENANT_REVOKED("the project's tokens were revoked"),
        DOMAIN_REVOKED("the domain's tokens were revoked"),
        ISSUER_REVOKED("all of the issuer's tokens were revoked"),
        USER_CREATED("the user was created"),
        USER_DELETED("the user was deleted"),
        USER_DISABLED("the user was disabled"),
        /** The user is enabled, and may have been enabled before the event too. */
        USER_ENABLED("the user was enabled again"),
        USER_EDITED("the user was edited"),
        PASSWORD_CHANGED("the user's password was changed"),
        ROLES_CHANGED("the user's roles were changed"),
        GROUPS_CHANGED("the user joined or left a group");

        private final String summary;

        Kind(String summary) {
            this.summary = summary;
        }

        /** Whether the entry is a user event, which holds the user's name. Those kinds are declared last. */
        boolean namesUser() {
            return compareTo(USER_CREATED) >= 0;
        }

        boolean canRevoke() {
            return this != USER_CREATED && this != USER_ENABLED && this != USER_EDITED;
        }
    }

    public static Change of(Kind kind, String id) {
        return new Change(kind, id, kind.summary, null, null, null, null, null, null);
    }

    /** Replaces the kind's general summary with a more exact one. */
    public Change because(String happened) {
        return new Change(kind, id, happened, issuedBefore, client, issuer, tenant, owner, userName);
    }

    public Change before(Instant time) {
        return new Change(kind, id, summary, time, client, issuer, tenant, owner, userName);
    }

    public Change ofClient(@Nullable String only) {
        return new Change(kind, id, summary, issuedBefore, only, issuer, tenant, owner, userName);
    }

    public Change ofIssuer(String only) {
        return new Change(kind, id, summary, issuedBefore, client, only, tenant, owner, userName);
    }

    public Change inTenant(@Nullable String shownTo) {
        return new Change(kind, id, summary, issuedBefore, client, issuer, shownTo, owner, userName);
    }

    public Change ownedBy(@Nullable String user) {
        return new Change(kind, id, summary, issuedBefore, client, issuer, tenant, user, userName);
    }

    public Change named(@Nullable String name) {
        return new Change(kind, id, summary, issuedBefore, client, issuer, tenant, owner, name);
    }

    Change as(Kind other) {
        return new Change(other, id, other.summary, issuedBefore, client, issuer, tenant, owner, userName);
    }
}
