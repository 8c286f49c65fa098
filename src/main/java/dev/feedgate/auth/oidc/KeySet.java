package dev.feedgate.auth.oidc;

import com.fasterxml.jackson.databind.JsonNode;
import dev.feedgate.remote.RemoteFailure;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The usable keys of a JSON Web Key Set.
 *
 * @param warning why good tokens may be refused with these keys; null if there is no such reason
 */
record KeySet(List<SigningKey> keys, @Nullable String warning) {
    static final int MAX_KEYS = 200;

    /** Converting the keys is slow, so do not call this on an event loop. */
    static KeySet of(JsonNode json) {
        JsonNode published = json.path("keys");
        if (!published.isArray()) {
            throw new RemoteFailure("what it gave as its keys is no JSON Web Key Set");
        }
        List<SigningKey> usable = published
                .valueStream()
                .flatMap(key -> SigningKey.of(key, Cryptography.fastest()).stream())
                .limit(MAX_KEYS + 1)
                .toList();
        if (usable.isEmpty()) {
            return new KeySet(
                    usable,
                    "its key set has no usable key among " + published.size() + ", so all of its tokens are refused."
                            + " A usable key is for signatures, and is ECDSA, Ed25519, or RSA (n and e) with 2048 bits"
                            + " or more");
        }
        if (usable.size() > MAX_KEYS) {
            return new KeySet(
                    usable.subList(0, MAX_KEYS),
                    "its key set has " + published.size() + " keys, and only the first " + MAX_KEYS
                            + " usable ones count. Tokens of the other keys are refused");
        }
        return new KeySet(usable, null);
    }
}
