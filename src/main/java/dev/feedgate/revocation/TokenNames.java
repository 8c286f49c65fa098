package dev.feedgate.revocation;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Everything that an entry can name a token by. A token can have several names of one kind, such as a {@code sub} and
 * an {@code oid}, and a revocation of any of them revokes it.
 *
 * @param signedPart a JWT's header and payload as they were signed; null for an opaque token
 * @param opaqueValue an opaque token itself; null for a JWT
 */
public record TokenNames(
        @Nullable String signedPart,
        @Nullable String opaqueValue,
        String issuer,
        List<String> ids,
        List<String> users,
        List<String> sessions,
        List<String> clients,
        List<String> tenants) {

    /** Leaves out the token, which must not reach the log. */
    @Override
    public String toString() {
        return "a token of " + users;
    }
}
