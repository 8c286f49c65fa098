package dev.feedgate.auth.keystone;

import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What Keystone says about a valid token.
 *
 * @param tenants the tenant that the token is scoped to, and those of its roles
 * @param auditId the token's own audit id, which an event can name in the token's place; empty if it has none
 * @param subjects all that an event can name to put the token in doubt, each a {@code MessageType.Revokes} subject
 */
public record Identity(
        String userId,
        String userName,
        List<Role> roles,
        List<String> tenants,
        String auditId,
        List<String> subjects,
        Instant expires) {
    /** @param tenant the one tenant that the role was granted on; null if it holds for all of the token's */
    public record Role(String name, @Nullable String tenant) {}

    public List<String> roleNames() {
        return roles.stream().map(Role::name).distinct().toList();
    }

    /** The tenants for which the token has one of these roles. */
    public List<String> tenantsWithAnyOf(Collection<String> names) {
        return roles.stream()
                .filter(role -> names.contains(role.name()))
                .distinct()
                .flatMap(role -> role.tenant() == null ? tenants.stream() : Stream.of(role.tenant()))
                .distinct()
                .toList();
    }

    @Override
    public String toString() {
        return "user " + userId;
    }
}
