package dev.feedgate.source;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * What one entry will say, in terms that all identity servers share.
 *
 * @param id of the token, session, user, client, tenant, domain or issuer
 * @param issuedBefore which tokens a revocation covers; null for those from before the event
 * @param client the only client whose tokens a revocation covers
 * @param issuer the only issuer whose tokens a revocation covers
 * @param tenant the tenant whose feed shows it
 * @param userName null if it has to be looked up
 */
public record Change(
        Kind kind,
        String id,
        @Nullable Instant issuedBefore,
        @Nullable String client,
        @Nullable String issuer,
        @Nullable String tenant,
        @Nullable String userName) {

    public enum Kind {
        TOKEN_REVOKED,
        USER_LOGGED_OUT,
        SESSION_REVOKED,
        CONSENT_REVOKED,
        CLIENT_REVOKED,
        TENANT_REVOKED,
        DOMAIN_REVOKED,
        ISSUER_REVOKED,
        USER_CREATED,
        USER_DELETED,
        USER_DISABLED,
        /** The user is enabled, and may have been so before. */
        USER_ENABLED,
        USER_EDITED,
        PASSWORD_CHANGED,
        ROLES_CHANGED,
        GROUPS_CHANGED;

        boolean namesUser() {
            return compareTo(USER_CREATED) >= 0;
        }
    }

    public static Change of(Kind kind, String id) {
        return new Change(kind, id, null, null, null, null, null);
    }

    public Change before(Instant time) {
        return new Change(kind, id, time, client, issuer, tenant, userName);
    }

    public Change ofClient(@Nullable String only) {
        return new Change(kind, id, issuedBefore, only, issuer, tenant, userName);
    }

    public Change ofIssuer(String only) {
        return new Change(kind, id, issuedBefore, client, only, tenant, userName);
    }

    public Change inTenant(@Nullable String shownTo) {
        return new Change(kind, id, issuedBefore, client, issuer, shownTo, userName);
    }

    public Change named(@Nullable String name) {
        return new Change(kind, id, issuedBefore, client, issuer, tenant, name);
    }

    Change as(Kind other) {
        return new Change(other, id, issuedBefore, client, issuer, tenant, userName);
    }
}
