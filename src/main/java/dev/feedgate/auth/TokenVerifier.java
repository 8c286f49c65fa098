package dev.feedgate.auth;

import io.vertx.core.Future;
import java.util.Optional;

/**
 * Verifies one kind of token. Any thread may call it.
 *
 * <p>An empty result means that the credential is of another kind, and the next verifier is asked. A future is the
 * final answer: it completes on the caller's context, or fails with a 401 or a 503.
 */
interface TokenVerifier {
    /**
     * @param fingerprint the credential's fingerprint, which is worked out once for all verifiers
     * @param admitCall runs before an unknown credential causes a call to Keystone, and may refuse it by throwing
     */
    Optional<Future<Grant>> verify(Credential credential, String fingerprint, Runnable admitCall);

    /**
     * Like {@link #verify}, for a waiting reader whose grant has lapsed. If the server is busy, a renewal waits for its
     * turn, whereas a new request would be refused.
     */
    default Optional<Future<Grant>> renew(Credential credential, String fingerprint) {
        return verify(credential, fingerprint, () -> {});
    }
}
