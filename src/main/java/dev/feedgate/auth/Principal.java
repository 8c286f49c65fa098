package dev.feedgate.auth;

import dev.feedgate.config.AuthSettings;
import dev.feedgate.feed.Feed;
import dev.feedgate.feed.Limit;
import dev.feedgate.feed.Refusal;
import dev.feedgate.feed.Work;
import java.util.Collection;
import java.util.Collections;
import java.util.Map;
import java.util.Set;

/**
 * An authenticated caller.
 *
 * @param id whose rate limits are charged: {@code static:} and a token's name, {@code keystone:} and a user id, or
 *     {@code oidc:} and an issuer with a subject
 * @param tenants the tenants whose feeds they may read as a tenant reader; empty without such a role
 * @param limits the rate limits that replace the general ones
 */
public record Principal(
        String id, Set<String> tenants, boolean serviceReader, boolean publisher, Map<Work, Limit> limits) {

    static Principal of(
            String id,
            Collection<String> roles,
            Collection<String> tenants,
            Map<Work, Limit> limits,
            AuthSettings.Roles classes) {
        return new Principal(
                id,
                Collections.disjoint(roles, classes.tenantReader()) ? Set.of() : Set.copyOf(tenants),
                !Collections.disjoint(roles, classes.serviceReader()),
                !Collections.disjoint(roles, classes.publisher()),
                limits);
    }

    public void requireReader(Feed feed) {
        if (!serviceReader && (feed.tenant() == null || !tenants.contains(feed.tenant()))) {
            throw Refusal.unauthorized(
                    feed.tenant() == null
                            ? "this token may not read the whole feed; use a service reader's token, or read /identity/events/{tenant}"
                            : "this token may not read this tenant's feed; use a token of that tenant with a reader's role");
        }
    }

    public void requireServiceReader() {
        if (!serviceReader) {
            throw Refusal.unauthorized("this token may not ask about other tokens; use a service reader's token");
        }
    }

    public void requirePublisher() {
        if (!publisher) {
            throw Refusal.unauthorized("this token may not publish; use one with a publisher's role");
        }
    }

    public Work reading() {
        return serviceReader ? Work.SERVICE_READ : Work.TENANT_READ;
    }
}
